\ ---- Words for C's idioms.
[UNDEFINED] fb-outs [IF]
: .z ( z-addr -- ) ZCOUNT TYPE ;
: allocate-zeroed ( u -- addr ) DUP #1 MAX ALLOCATE THROW TUCK SWAP ERASE ;
: keep-z ( c-addr u -- z-addr ) DUP 1+ allocate-zeroed DUP >R SWAP MOVE R> ;
: pointer-array ( x1 .. xn n -- addr ) \ With a 0 after the last.
  DUP 1+ CELLS allocate-zeroed SWAP BEGIN DUP WHILE 1- ROT >R 2DUP CELLS + R> SWAP ! REPEAT DROP ;
TRUE CONSTANT fb-outs
[THEN]
