\ Sorts pseudo-random numbers with a heap.
100000 constant size
create items size cells allot
: item ( n -- addr ) cells items + ;
variable seed
: random ( -- n ) seed @ 6364136223846793005 * 1442695040888963407 + dup seed ! 33 rshift ;
: exchange ( n1 n2 -- ) item swap item 2dup @ swap @ rot ! swap ! ;
: sift ( root end -- ) {: root end | child :}
  begin root 2* 1+ dup to child end < while
    child 1+ end < if child item @ child 1+ item @ < if 1 +to child then then
    root item @ child item @ >= if exit then
    root child exchange  child to root
  repeat ;
: sort ( -- ) 0 size 2/ 1- do i size sift -1 +loop  1 size 1- do 0 i exchange 0 i sift -1 +loop ;
: main ( -- ) 0 20 0 do  size 0 do random i item ! loop  sort  size 2/ item @ +  loop . ;
main
