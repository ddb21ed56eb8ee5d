\ Quicksort through a deferred comparison.
defer precedes ( x1 x2 -- flag )
100000 constant size
create items size cells allot
variable seed

: random ( -- u ) seed @ 1103515245 * 12345 + $7FFFFFFF and dup seed ! ;
: exchange ( addr1 addr2 -- ) over @ over @ swap rot ! swap ! ;
: middle ( low high -- addr ) over - 2/ -1 cells and + ;
: partition ( low high -- low high' low' high )
  2dup middle @ >r 2dup
  begin
    swap begin dup @ r@ precedes while cell+ repeat
    swap begin r@ over @ precedes while 1 cells - repeat
    2dup > 0= if 2dup exchange >r cell+ r> 1 cells - then
  2dup > until
  r> drop swap rot ;
: quicksort ( low high -- ) partition  2dup < if recurse else 2drop then  2dup < if recurse else 2drop then ;
: sorted ( xt -- n )
  is precedes  size 0 do random items i cells + ! loop
  items dup size 1- cells + quicksort  items size 2/ cells + @ ;
: by-low-bits ( x1 x2 -- flag ) swap 1023 and swap 1023 and < ;
: main ( -- ) 0 8 0 do ['] < sorted + ['] > sorted + ['] by-low-bits sorted 1023 and + loop . cr ;
main
