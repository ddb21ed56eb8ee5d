\ Arrays, counters and fields made with CREATE ... DOES>.
: array ( n "name" -- ) create cells allot does> ( i -- addr ) swap cells + ;
: grid ( columns rows "name" -- ) create over , * cells allot does> ( x y -- addr ) dup >r @ * + 1+ cells r> + ;
: counter ( step "name" -- ) create , 0 , does> ( -- n ) dup @ over cell+ +! cell+ @ ;

1000 array squares
64 64 grid field
3 counter ticket

: fill-squares ( -- ) 1000 0 do i dup * ticket + i squares ! loop ;
: smooth ( -- )
  63 1 do 63 1 do
    i 1- j field @  i 1+ j field @ +  i j 1- field @ +  i j 1+ field @ +  i squares @ +  2/ 2/ i j field !
  loop loop ;
: checksum ( -- n ) 0 64 0 do i i field @ xor loop ;
: main ( -- ) 0 0 field 64 64 * cells erase  3000 0 do fill-squares smooth loop  checksum . cr ;
main
