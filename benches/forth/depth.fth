\ Loops in which the stack grows and shrinks.
: digits ( u -- d1 ... dn n ) 0 >r begin 10 /mod r> 1+ >r ?dup 0= until r> ;
: sum ( x1 ... xn n -- total ) 0 swap 0 ?do + loop ;
: collatz ( u -- u ... 1 n )
  1 >r begin dup 1 > while dup dup 1 and if 3 * 1+ else 2/ then r> 1+ >r repeat r> ;
: highest ( x1 ... xn n -- x ) 1 ?do max loop ;
: reverse ( x1 ... xn n -- xn ... x1 ) 1 ?do i roll loop ;
: main ( -- )
  0 2000000 0 do i digits sum + loop
  80000 1 do i collatz highest xor loop
  300000 0 do i digits dup >r reverse r> 0 do 3 * + loop loop . cr ;
main
