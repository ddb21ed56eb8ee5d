\ The edit distance of two strings, with one row of the table.
4000 constant size
create first size allot  create second size allot  create row size 1+ cells allot
: entry ( n -- addr ) cells row + ;
: next-row ( char n -- ) {: char n :}
  0 entry @  n 0 entry !
  size 0 do
    second i + c@ char <> -  i entry @ 1+ min  i 1+ entry @ tuck 1+ min  i 1+ entry !
  loop drop ;
: distance ( -- n ) size 1+ 0 do i i entry ! loop  size 0 do first i + c@ i 1+ next-row loop  size entry @ ;
: main ( -- ) size 0 do i i * 23 mod first i + c!  i 7 * 19 mod second i + c! loop  0 10 0 do distance + loop . ;
main
