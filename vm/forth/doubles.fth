\ Double numbers, and division with a double dividend.

: s>d ( n -- d ) dup 63 arith-rshift ; \ Widen a number.
: d>s ( d -- n ) drop ; \ Narrow a double.
: d+ ( d1 d2 -- d3 ) rot + >r  over + tuck u>  r> swap - ; \ Add.
: dnegate ( d1 -- d2 ) invert swap negate tuck 0= - ; \ Change the sign.
: d- ( d1 d2 -- d3 ) dnegate d+ ; \ Subtract d2 from d1.
: m+ ( d1 n -- d2 ) s>d d+ ; \ Add a number to a double.
: d0< ( d -- flag ) nip 0< ; \ Is it negative?
: d0= ( d -- flag ) or 0= ; \ Is it zero?
: d= ( d1 d2 -- flag ) rot xor -rot xor or 0= ; \ Are they equal?
: d<> ( d1 d2 -- flag ) d= 0= ; \ Do they differ?
: d< ( d1 d2 -- flag ) rot 2dup = if 2drop u< else > nip nip then ; \ Is d1 less?
: d> ( d1 d2 -- flag ) 2swap d< ; \ Is d1 greater?
: d<= ( d1 d2 -- flag ) d> 0= ; \ Is d1 less or equal?
: d>= ( d1 d2 -- flag ) d< 0= ; \ Is d1 greater or equal?
: d0<> ( d -- flag ) or 0<> ; \ Is it other than zero?
: d0> ( d -- flag ) 0 0 d> ; \ Is it positive?
: du< ( ud1 ud2 -- flag ) rot 2dup = if 2drop u< else u> nip nip then ; \ Is ud1 less, unsigned?
: dabs ( d -- ud ) dup 0< if dnegate then ; \ The magnitude.
: dmin ( d1 d2 -- d3 ) 2over 2over d< if 2drop else 2nip then ; \ The lesser double.
: dmax ( d1 d2 -- d3 ) 2over 2over d< if 2nip else 2drop then ; \ The greater double.
: d2* ( d1 -- d2 ) 2* over 63 rshift or  swap 2* swap ; \ Shift left by one bit.
: d2/ ( d1 -- d2 ) dup 63 lshift rot 1 rshift or  swap 2/ ; \ Halve, rounding down.

: sm/rem ( d n -- remainder quotient ) \ Divide, rounding towards zero.
  {: low high n :}  low high dabs n abs um/mod
  high n xor 0< if negate dup 0> else dup 0< then -11 (?raise)
  high 0< if swap negate swap then ;
: fm/mod ( d n -- remainder quotient ) \ Divide, rounding down.
  {: n :}  over 63 arith-rshift over = if drop n /mod exit then
  n sm/rem  over if over n xor 0< if 1-  dup 0>= -11 (?raise)  swap n + swap then then ;
: */mod ( n1 n2 n3 -- remainder quotient ) >r m* r> fm/mod ; \ Multiply to a double, and divide it.
: */ ( n1 n2 n3 -- quotient ) */mod nip ; \ Multiply to a double, and divide it.
: ud/mod ( ud1 u -- remainder ud2 ) >r 0 r@ um/mod r> swap >r um/mod r> ; \ Divide an unsigned double, to a double.
: m*/ ( d1 n1 n2 -- d2 ) \ Multiply to three cells, and divide them, rounding down.
  {: low high by over-n :}
  low high dabs  swap by abs um*  rot by abs um*  rot 0 d+
  over-n abs um/mod >r  over-n abs um/mod r>
  high by xor over-n xor 0< if rot if 1 m+ then dnegate else rot drop then ;
