\ Counts the ways to place twelve queens.
12 constant size
create columns size allot  create rising size 2* allot  create falling size 2* allot
: taken? ( row column -- flag ) dup columns + c@ >r  2dup + rising + c@ >r  - size + falling + c@  r> or r> or ;
: mark ( flag row column -- ) {: flag row column :}
  flag column columns + c!  flag row column + rising + c!  flag row column - size + falling + c! ;
: ways ( row -- n ) {: row :}
  row size = if 1 exit then
  0 size 0 do
    row i taken? 0= if  1 row i mark  row 1+ recurse +  0 row i mark  then
  loop ;
columns size erase  rising size 2* erase  falling size 2* erase
0 ways 0 ways + 0 ways + .
