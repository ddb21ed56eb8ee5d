\ A place that 32 later ones have gone over is refused.
: many ( n -- ) 0 ?do +out drop loop ;
: read ( n -- ) 0 ?do out> drop loop ;
: too-many  33 many 33 read ;  ' too-many catch 0<> .
\ One place waits while any number come and go above it.
5 +out !  : pairs 1000 0 do +out drop out> drop loop ;  pairs  out> @ .
\ CATCH puts a place back that was taken, unless it has been given out again.
6 +out !  : take out> drop 1 throw ;  ' take catch .  out> @ .
7 +out !  : reuse out> drop 8 +out ! 1 throw ;  : late ['] reuse catch drop out> @ ;  ' late catch 0<> .
\ Without a throw, a place outlives CATCH.
: give 9 +out ! ;  ' give catch .  out> @ .
\ A large place is aligned, and zeroed each time.
: dirty  100000 +out-bytes dup 63 and . dup 99999 + c@ . 100000 -1 fill  out> drop ;  dirty dirty
0 +out-bytes out> = .  : huge -1 +out-bytes ;  ' huge catch 0<> .
depth .
