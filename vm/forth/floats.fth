\ Floats.

3.141592653589793e fconstant pi ( F: -- r ) \ A half turn, in radians.

: fnip ( F: r1 r2 -- r2 ) fswap fdrop ; \ Discard the second float.
: ftuck ( F: r1 r2 -- r2 r1 r2 ) fswap fover ; \ Copy the top float under the second.
: f> ( -- flag ) ( F: r1 r2 -- ) fswap f< ; \ Is r1 greater?
: f>= ( -- flag ) ( F: r1 r2 -- ) fswap f<= ; \ Is r1 greater or equal?
: f<> ( -- flag ) ( F: r1 r2 -- ) f= 0= ; \ Do they differ?
: f0< ( -- flag ) ( F: r -- ) 0e f< ; \ Is it negative?
: f0> ( -- flag ) ( F: r -- ) 0e f> ; \ Is it positive?
: f0= ( -- flag ) ( F: r -- ) 0e f= ; \ Is it zero?
: f0<> ( -- flag ) ( F: r -- ) 0e f<> ; \ Is it other than zero?
: f2* ( F: r1 -- r2 ) 2e f* ; \ Double.
: f2/ ( F: r1 -- r2 ) 0.5e f* ; \ Halve.
: 1/f ( F: r1 -- r2 ) 1e fswap f/ ; \ The reciprocal.
: falog ( F: r1 -- r2 ) 10e fswap f** ; \ Raise ten to r1.
: fsincos ( F: r -- sine cosine ) fdup fsin fswap fcos ; \ Both at once.
: f~ ( -- flag ) ( F: r1 r2 r3 -- ) \ Are they nearer than r3; if r3 is negative, relatively; if zero, identical?
  {: F: a F: b F: margin :}
  margin f0= if a f>bits b f>bits = exit then
  a b f- fabs  margin f0< if a fabs b fabs f+ margin fnegate f* else margin then  f< ;

internal
18446744073709551616e fconstant 2^64
\ The bits that do not fit are gathered in the lowest one, so that the result is rounded only once.
: ud>f ( ud -- ) ( F: -- r )
  1e begin over 0< over or while
    over 1 and >r  d2/ $7FFFFFFFFFFFFFFF and  swap r> or swap  f2*
  repeat drop s>f f* ;
: f>u ( -- u ) ( F: r -- ) fdup 2^64 f2/ f< if f>s else 2^64 f- f>s then ;
external

: d>f ( d -- ) ( F: -- r ) dup 0< if dnegate ud>f fnegate else ud>f then ; \ Convert a double.
: f>d ( -- d ) ( F: r -- ) \ Convert to a double, towards zero.
  fdup f0< >r  fabs fdup 2^64 f/ floor ftuck 2^64 f* f- f>u f>u  r> if dnegate then ;

synonym df@ f@ ( addr -- ) ( F: -- r ) \ Fetch a double-precision float.
synonym df! f! ( addr -- ) ( F: r -- ) \ Store a double-precision float.
: sf@ ( addr -- ) ( F: -- r ) l@ bits>sf ; \ Fetch a single-precision float.
: sf! ( addr -- ) ( F: r -- ) sf>bits swap l! ; \ Store a single-precision float.
: f, ( F: r -- ) f>bits , ; \ Append a float.
synonym float cell ( -- 8 ) \ The size of a float.
synonym floats cells ( n1 -- n2 ) \ The size of n1 floats.
synonym float+ cell+ ( addr1 -- addr2 ) \ Step on by a float.
synonym faligned aligned ( addr1 -- addr2 ) \ Round up for a float.
synonym falign align ( -- ) \ Align HERE for a float.
synonym dfloats cells ( n1 -- n2 ) \ The size of n1 double-precision floats.
synonym dfloat+ cell+ ( addr1 -- addr2 ) \ Step on by one.
synonym dfaligned aligned ( addr1 -- addr2 ) \ Round up for one.
synonym dfalign align ( -- ) \ Align HERE for one.
: sfloats ( n1 -- n2 ) 4 * ; \ The size of n1 single-precision floats.
: sfloat+ ( addr1 -- addr2 ) 4 + ; \ Step on by one.
: sfaligned ( addr1 -- addr2 ) 3 + -4 and ; \ Round up for one.
: sfalign ( -- ) here sfaligned dp ! ; \ Align HERE for one.
