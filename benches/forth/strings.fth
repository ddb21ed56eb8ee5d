\ Splitting, comparing, searching, copying and hashing strings.
: text ( -- c-addr u ) s" the quick brown fox jumps over the lazy dog while the cat sleeps by the fire   " ;
create line 200 allot
variable used

: append ( c-addr u -- ) dup >r line used @ + swap move  r> used +! ;
: word-length ( c-addr u -- n ) tuck 0 ?do dup i + c@ bl = if 2drop i unloop exit then loop drop ;
: next-word ( c-addr u -- rest u1 word u2 ) 2dup word-length >r over -rot r@ 1+ over min /string rot r> ;
: hash ( c-addr u -- n ) 5381 -rot over + swap ?do 33 * i c@ xor loop $FFFF and ;
: capitalize ( c-addr u -- ) over + swap ?do i c@ [char] a [char] z 1+ within if i c@ 32 - i c! then loop ;
: rebuild ( -- )
  0 used !  text -trailing
  begin dup while next-word 2dup s" the" compare if append s" _" append else 2drop then repeat 2drop ;
: round ( -- n ) rebuild  line used @ 2dup capitalize 2dup hash -rot s" LAZY" search drop nip + ;
: main ( -- ) 0 150000 0 do round + loop . cr ;
main
