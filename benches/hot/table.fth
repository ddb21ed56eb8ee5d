\ Counts keys in a hash table with open addressing.
65536 constant size
begin-structure /slot  field: .key  field: .count  end-structure
create slots size /slot * allot
: slot ( n -- addr ) size 1- and /slot * slots + ;
: slot-of ( key -- addr ) {: key :}
  key $9E3779B97F4A7C15 * 48 rshift
  begin dup slot .key @ dup key <> and while 1+ repeat slot ;
: tally ( key -- count ) dup slot-of tuck .key !  1 over .count +!  .count @ ;
: main ( -- ) slots size /slot * erase  0 40000000 0 do i i * 80021 mod 1+ tally + loop . ;
main
