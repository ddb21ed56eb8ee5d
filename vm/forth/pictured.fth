\ Pictured output, and digits to numbers.

internal
: held ( -- addr ) 'hold user ;
: outer-holds ( -- addr ) 'outer-hold user ;
: radix ( -- u ) base @  dup 2 37 within 0= -24 (?raise) ;
: digit ( u -- char ) dup 9 > 7 and + '0' + ;
: digit-value ( char -- u ) toupper '0' -  dup 9 u> if 7 -  dup 10 < or then ;
\ A constant divisor becomes a multiplication.
: next-digit ( u1 -- digit u2 ) radix dup 10 = if drop 0 10 um/mod else 0 swap um/mod then ;
external

: <# ( -- ) pad held !  outer-holds off ; \ Begin pictured output.
: hold ( char -- ) held @ 1-  dup pad /hold - u< -17 (?raise)  dup held ! c! ; \ Put a character in front.
: holds ( c-addr u -- ) begin dup while 1- 2dup + c@ hold repeat 2drop ; \ Put a string in front.
: sign ( n -- ) 0< if '-' hold then ; \ Put a minus in front if n is negative.
: # ( ud1 -- ud2 ) dup if radix ud/mod else drop next-digit 0 then  rot digit hold ; \ Put the lowest digit in front.
: #s ( ud -- 0 0 ) begin # 2dup d0= until ; \ Put all digits in front.
: #> ( ud -- c-addr u ) 2drop held @  pad outer-holds @ - over - ; \ End pictured output.

: >number ( ud1 c-addr1 u1 -- ud2 c-addr2 u2 ) \ Add digits to a double, as far as they go.
  begin dup while  over c@ digit-value dup base @ u< while
    -rot 2>r >r  base @ * swap base @ um* rot +  r> 0 d+  2r> 1 /string
  repeat drop then ;
: ud. ( ud -- ) <# #s #> type space ; \ Print an unsigned double.
: ? ( addr -- ) @ . ; \ Print a cell of memory.
: dec. ( n -- ) base @ swap decimal . base ! ; \ Print a number in decimal.
: hex. ( u -- ) base @ swap hex '$' emit u. base ! ; \ Print a number in hex.
