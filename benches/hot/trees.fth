\ Builds, counts and frees binary trees.
begin-structure /node  field: .left  field: .right  end-structure
: node ( left right -- node ) /node allocate throw tuck .right ! tuck .left ! ;
: tree ( depth -- node ) dup if 1- dup recurse swap recurse else 0 then node ;
: nodes ( node -- n ) dup .left @ if dup .left @ recurse swap .right @ recurse + 1+ else drop 1 then ;
: fell ( node -- ) dup .left @ if dup .left @ recurse dup .right @ recurse then free throw ;
: main ( -- ) 0 400 0 do 14 tree dup nodes swap fell + loop . ;
main
