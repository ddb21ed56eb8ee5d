\ ---- 32-bit access, from words that every VFX has.

: l@ ( addr -- u ) DUP W@ SWAP 2 + W@ 16 LSHIFT OR ;
: l! ( x addr -- ) 2DUP W! SWAP 16 RSHIFT SWAP 2 + W! ;
