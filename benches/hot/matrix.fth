\ Multiplies two matrices of integers.
200 constant size
: matrix ( "name" -- ) create size size * cells allot ;
matrix a  matrix b  matrix c
: at ( row column matrix -- addr ) >r swap size * + cells r> + ;
: fill-both ( -- ) size 0 do size 0 do  i j + j i a at !  i j xor j i b at !  loop loop ;
: inner ( row column -- n ) {: row column :} 0 size 0 do row i a at @  i column b at @ * + loop ;
: multiply ( -- ) size 0 do size 0 do j i inner j i c at +! loop loop ;
: main ( -- ) fill-both  50 0 do multiply loop  0 size 0 do i i c at @ + loop . ;
main
