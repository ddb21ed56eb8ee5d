\ Cells, memory and data space. A public word's first line ends in its help.

0 constant false ( -- 0 ) \ The false flag.
-1 constant true ( -- -1 ) \ The true flag.
8 constant cell ( -- 8 ) \ The size of a cell.
32 constant bl ( -- char ) \ A space.

: noop ( -- ) ; \ Do nothing.
: 1+ ( n1 -- n2 ) 1 + ; \ Add one.
: 1- ( n1 -- n2 ) 1 - ; \ Subtract one.
: 2* ( x1 -- x2 ) 1 lshift ; \ Shift left by one bit.
: 2/ ( n1 -- n2 ) 1 arith-rshift ; \ Halve, rounding down.
synonym arshift arith-rshift ( n1 u -- n2 ) \ ARITH-RSHIFT.
: 0< ( n -- flag ) 0 < ; \ Is it negative?
: 0> ( n -- flag ) 0 > ; \ Is it positive?
: 0<= ( n -- flag ) 0 <= ; \ Is it zero or negative?
: 0>= ( n -- flag ) 0 >= ; \ Is it zero or positive?
: within ( x low high -- flag ) over - >r - r> u< ; \ Is x at least low, and below high?
: ?dup ( x -- 0 | x x ) dup if dup then ; \ Copy x unless it is zero.
: 2nip ( d1 d2 -- d2 ) 2swap 2drop ; \ Discard the second pair.
: 2tuck ( d1 d2 -- d2 d1 d2 ) 2swap 2over ; \ Copy the top pair under the second.
: 2rot ( d1 d2 d3 -- d2 d3 d1 ) 2>r 2swap 2r> 2swap ; \ Bring the third pair to the top.
: 2rdrop ( R: x1 x2 -- ) rdrop rdrop ; compile-only \ Discard a pair of the return stack.
: under+ ( n1 x n2 -- n3 x ) rot + swap ; \ Add n2 to n1.

: cells ( n1 -- n2 ) 3 lshift ; \ The size of n1 cells.
: cell+ ( addr1 -- addr2 ) 8 + ; \ Step on by a cell.
: cell- ( addr1 -- addr2 ) 8 - ; \ Step back by a cell.
: chars ( n1 -- n2 ) dup drop ; \ The size of n1 characters.
: char+ ( addr1 -- addr2 ) 1 + ; \ Step on by a character.
: aligned ( addr1 -- addr2 ) 7 + -8 and ; \ Round up to a cell.
: bounds ( addr u -- limit addr ) over + swap ; \ The parameters of a loop over memory.
: +! ( n addr -- ) tuck @ + swap ! ; \ Add to a cell.
: c+! ( n addr -- ) tuck c@ + swap c! ; \ Add to a byte.
: 2@ ( addr -- x1 x2 ) dup cell+ @ swap @ ; \ Fetch a pair.
: 2! ( x1 x2 addr -- ) tuck ! cell+ ! ; \ Store a pair.
: on ( addr -- ) true swap ! ; \ Store true.
: off ( addr -- ) false swap ! ; \ Store false.
: x@ ( addr -- u ) @ ; \ Fetch 64 bits.
: x! ( x addr -- ) ! ; \ Store 64 bits.
: xle ( u1 -- u2 ) dup drop ; \ Convert 64 bits from or to little-endian.
: x>s ( x -- n ) dup drop ; \ Extend the sign of 64 bits.
: c@s ( addr -- n ) c@ c>s ; \ Fetch a signed byte.
: w@s ( addr -- n ) w@ w>s ; \ Fetch 16 signed bits.
: l@s ( addr -- n ) l@ l>s ; \ Fetch 32 signed bits.
: erase ( addr u -- ) 0 fill ; \ Store zero in u bytes.

internal
: user ( offset -- addr ) (thread) + ;
: errno-address ( -- addr ) 'errno user @ ;
external

: base ( -- addr ) 'base user ; \ Holds this thread's radix.
: decimal ( -- ) 10 base ! ; \ Set BASE to ten.
: hex ( -- ) 16 base ! ; \ Set BASE to sixteen.
: pad ( -- addr ) 'pad user @ ; \ This thread's scratch memory.
: errno ( -- n ) errno-address l@s ; \ What the last C call left in errno.
: errno! ( n -- ) errno-address l! ; \ Set errno for the next C call.

: depth ( -- n ) sp@ 's0 user @ swap - 3 arith-rshift ; \ How many cells the stack holds.
: fdepth ( -- n ) fp@ 'f0 user @ swap - 3 arith-rshift ; \ How many floats the float stack holds.
: ?stack ( -- ) depth 0< -4 and throw ; \ Throw if the stack has underflowed.
: rp0 ( -- addr ) 'r0 user ; \ Holds what RP@ gives for an empty return stack.
: clearstack ( i*x -- ) 's0 user @ sp! ; \ Empty the stack.

internal
: item ( i*x u -- i*x addr ) >r  depth r@ u<= -4 (?raise)  sp@ r> cells + ;
external

: pick ( xu ... x0 u -- xu ... x0 xu ) item @ ; \ Copy the cell that lies under u others.
: roll ( xu ... x0 u -- ... x0 xu ) \ Bring up the cell that lies under u others.
  dup >r pick  r> swap >r >r  sp@ dup cell+ r> cells move  drop r> ;
: n>r ( xn ... x1 n -- ) ( R: -- x1 ... xn n ) \ Move n cells and their count to the return stack.
  dup begin dup while rot >r 1- repeat drop >r ; compile-only
: nr> ( -- xn ... x1 n ) ( R: x1 ... xn n -- ) \ Undo N>R.
  r> dup begin dup while r> -rot 1- repeat drop ; compile-only

: here ( -- addr ) dp @ ; \ The end of the data space in use.
: unused ( -- u ) data-end here - ; \ The bytes of data space left.
: allot ( n -- ) here +  dup data-start data-end 1+ within 0= -8 (?raise)  dp ! ; \ Take n bytes of data space.
: align ( -- ) here aligned dp ! ; \ Round HERE up to a cell.
: , ( x -- ) here 8 allot ! ; \ Append a cell.
: c, ( x -- ) here 1 allot c! ; \ Append a byte.
: w, ( x -- ) here 2 allot w! ; \ Append 16 bits.
: l, ( x -- ) here 4 allot l! ; \ Append 32 bits.
: 2, ( x1 x2 -- ) , , ; \ Append a pair.

: allocate ( u -- addr ior ) (malloc) dup 0= -59 and ; \ Take memory from C's malloc.
: free ( addr -- ior ) (free) drop 0 ; \ Give memory back.
: resize ( addr1 u -- addr2 ior ) over swap 1 umax (realloc) dup if nip 0 else drop -61 then ; \ Change its size.
: abort ( i*x -- ) -1 throw ; \ Throw -1.
