\ ---- The memory-access words, for a little-endian machine with 64-bit cells.

: x@ ( addr -- x ) @ ;
: x! ( x addr -- ) ! ;
: wle ( x -- u ) $FFFF AND ;
: lle ( x -- u ) $FFFFFFFF AND ;
: xle ( x -- x ) ;
: wbe ( x -- u ) DUP 8 RSHIFT $FF AND SWAP $FF AND 8 LSHIFT OR ;
: lbe ( x -- u ) DUP 16 RSHIFT wbe SWAP wbe 16 LSHIFT OR ;
: xbe ( x -- x ) DUP 32 RSHIFT lbe SWAP lbe 32 LSHIFT OR ;
: c>s ( x -- n ) $FF AND $80 XOR $80 - ;
: w>s ( x -- n ) $FFFF AND $8000 XOR $8000 - ;
: l>s ( x -- n ) $FFFFFFFF AND $80000000 XOR $80000000 - ;
: x>s ( x -- n ) ;
: ARITH-RSHIFT ( n u -- n' ) OVER 0< DUP >R ROT XOR SWAP RSHIFT R> XOR ;

HERE 16 ALLOT DFALIGNED CONSTANT fb-float
: F>BITS  ( -- x ) ( F: r -- ) fb-float DF! fb-float x@ ;
: BITS>F  ( x -- ) ( F: -- r ) fb-float x! fb-float DF@ ;
: SF>BITS ( -- u ) ( F: r -- ) fb-float SF! fb-float l@ ;
: BITS>SF ( x -- ) ( F: -- r ) fb-float l! fb-float SF@ ;
