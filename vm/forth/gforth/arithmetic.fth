\ gforth's words for cells, doubles, floats and memory.

0 constant nil ( -- 0 ) \ The end of a list.
: third ( x1 x2 x3 -- x1 x2 x3 x1 ) >r over r> swap ; \ Copy the third cell.
: fourth ( x1 x2 x3 x4 -- x1 x2 x3 x4 x1 ) 2over drop ; \ Copy the fourth cell.
: 3drop ( x1 x2 x3 -- ) 2drop drop ; \ Discard three cells.
: 3dup ( x1 x2 x3 -- x1 x2 x3 x1 x2 x3 ) third third third ; \ Copy three cells.
: sgn ( n -- -1 | 0 | 1 ) dup 0< swap 0> - ; \ The sign.
: th ( addr1 n -- addr2 ) cells + ; \ Step on by n cells.
: c@+ ( addr1 -- addr2 char ) count ; \ Fetch a byte and step on.
synonym naligned round-up ( addr1 n -- addr2 ) \ Round up to a multiple of n, a power of two.
synonym nalign naligned ( addr1 n -- addr2 ) \ NALIGNED.
: u/mod ( u1 u2 -- remainder quotient ) 0 swap um/mod ; \ Divide, unsigned.
: u/ ( u1 u2 -- quotient ) u/mod nip ; \ Divide, unsigned.
: umod ( u1 u2 -- remainder ) u/mod drop ; \ The remainder, unsigned.
: cell/ ( n1 -- n2 ) 3 arith-rshift ; \ How many cells n1 bytes are.
: log2 ( u -- n ) -1 swap begin dup while 1 rshift 1 under+ repeat drop ; \ The number of the highest bit set; -1 for 0.
: pow2? ( u -- flag ) dup 1- over and 0= swap 0<> and ; \ Is it a power of two?
: !@ ( x1 addr -- x2 ) dup @ -rot ! ; \ Store a cell, and give what was there.
: +!@ ( n addr -- x ) dup @ -rot +! ; \ Add to a cell, and give what was there.
synonym u= = ( u1 u2 -- flag ) \ Are they equal?
synonym u<> <> ( u1 u2 -- flag ) \ Do they differ?
synonym du= d= ( ud1 ud2 -- flag ) \ Are they equal?
synonym du<> d<> ( ud1 ud2 -- flag ) \ Do they differ?
: du> ( ud1 ud2 -- flag ) 2swap du< ; \ Is ud1 greater, unsigned?
: du<= ( ud1 ud2 -- flag ) du> 0= ; \ Is ud1 less or equal, unsigned?
: du>= ( ud1 ud2 -- flag ) du< 0= ; \ Is ud1 greater or equal, unsigned?
: d0<= ( d -- flag ) d0> 0= ; \ Is it zero or negative?
: d0>= ( d -- flag ) d0< 0= ; \ Is it zero or positive?

2 constant /w ( -- 2 ) \ The size of 16 bits.
4 constant /l ( -- 4 ) \ The size of 32 bits.
synonym sw@ w@s ( addr -- n ) \ Fetch 16 signed bits.
synonym uw@ w@ ( addr -- u ) \ Fetch 16 unsigned bits.
synonym sl@ l@s ( addr -- n ) \ Fetch 32 signed bits.
synonym ul@ l@ ( addr -- u ) \ Fetch 32 unsigned bits.
synonym char- 1- ( addr1 -- addr2 ) \ Step back by a character.
synonym maxalign align ( -- ) \ Align HERE for anything that Forth stores.
synonym maxaligned aligned ( addr1 -- addr2 ) \ Round up for anything that Forth stores.
synonym cfalign align ( -- ) \ MAXALIGN.
synonym cfaligned aligned ( addr1 -- addr2 ) \ MAXALIGNED.
synonym a! ! ( addr1 addr2 -- ) \ Store an address.
synonym a, , ( addr -- ) \ Append an address.

synonym dp dp ( -- addr ) \ Holds HERE.
: sp0 ( -- addr ) 's0 user ; \ Holds what SP@ gives for an empty stack.
: fp0 ( -- addr ) 'f0 user ; \ Holds what FP@ gives for an empty stack.
: fclearstack ( F: i*r -- ) fdepth 0 ?do fdrop loop ; \ Empty the float stack.
: clearstacks ( i*x -- ) ( F: i*r -- ) clearstack fclearstack ; \ Empty both stacks.

: +inf ( F: -- r ) $7FF0000000000000 bits>f ; \ Infinity, as VFX calls it.
: -inf ( F: -- r ) +inf fnegate ; \ Negative infinity.
: fthird ( F: r1 r2 r3 -- r1 r2 r3 r1 ) {: F: a F: b F: c :} a b c a ; \ Copy the third float.
: fpick ( u -- ) ( F: ru ... r0 -- ru ... r0 ru ) \ Copy the float that lies under u others.
  dup fdepth u>= -45 (?raise)  floats fp@ + f@ ;
: f>r ( F: r -- ) ( R: -- x ) f>bits >r ; compile-only \ Move a float to the return stack.
: fr> ( F: -- r ) ( R: x -- ) r> bits>f ; compile-only \ Undo F>R.
: fr@ ( F: -- r ) ( R: x -- x ) r@ bits>f ; compile-only \ Copy a float from the return stack.
: f+! ( addr -- ) ( F: r -- ) dup f@ f+ f! ; \ Add to a float in memory.
: f0<= ( -- flag ) ( F: r -- ) 0e f<= ; \ Is it zero or negative?
: f0>= ( -- flag ) ( F: r -- ) 0e f>= ; \ Is it zero or positive?
: f**2 ( F: r1 -- r2 ) fdup f* ; \ The square.
: fm* ( n -- ) ( F: r1 -- r2 ) s>f f* ; \ Multiply by an integer.
: fm/ ( n -- ) ( F: r1 -- r2 ) s>f f/ ; \ Divide by an integer.
: fm*/ ( n1 n2 -- ) ( F: r1 -- r2 ) swap fm* fm/ ; \ Multiply by n1 and divide by n2.
: f~abs ( -- flag ) ( F: r1 r2 r3 -- ) frot frot f- fabs f> ; \ Are they nearer than r3?
: f~rel ( -- flag ) ( F: r1 r2 r3 -- ) \ Are they nearer than r3 times the sum of their magnitudes?
  {: F: a F: b F: margin :}  a b  a fabs b fabs f+ margin f*  f~abs ;
: v* ( addr1 stride1 addr2 stride2 u -- ) ( F: -- r ) \ The dot product of two vectors of u floats.
  {: x x-stride y y-stride count :}
  0e  count 0 ?do  x-stride i * x + f@  y-stride i * y + f@  f* f+  loop ;
: faxpy ( x stride1 y stride2 u -- ) ( F: r -- ) \ Add r times the vector x to the vector y.
  {: x x-stride y y-stride count F: factor :}
  count 0 ?do  x-stride i * x + f@ factor f*  y-stride i * y + f+!  loop ;

\ gforth's locals stack is open to programs, which park numbers there. Here locals need none, so this one serves only
\ that. It is a ring, so that a throw need not clear it.
internal
: parking-top ( -- addr ) 'user-area user @ 128 + ;
: parked ( n -- addr ) parking-top @ + 63 and cells parking-top cell+ + ;
external
: lp+ ( -- ) 1 parking-top +! ; \ Discard the latest item of >L or F>L.
: lp+2 ( -- ) lp+ lp+ ; \ Discard the latest two.
: >l ( x -- ) -1 parking-top +!  0 parked ! ; \ Park a cell; the latest 64 stay.
: f>l ( F: r -- ) f>bits >l ; \ Park a float.
: @local0 ( -- x ) 0 parked @ ; \ The latest parked cell.
: @local1 ( -- x ) 1 parked @ ; \ The one before it.
: f@local0 ( F: -- r ) 0 parked f@ ; \ The latest parked float.
: f@local1 ( F: -- r ) 1 parked f@ ; \ The one before it.
