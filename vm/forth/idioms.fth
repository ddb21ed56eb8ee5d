\ Words for C's idioms. Other hosts get them from the bindings' prelude.

: .z ( z-addr -- ) zcount type ; \ Print a C string.
: allocate-zeroed ( u -- addr ) dup 1 max allocate throw tuck swap erase ; \ Zeroed memory, until it is freed.
: keep-z ( c-addr u -- z-addr ) dup 1+ allocate-zeroed dup >r swap move r> ; \ A C string, until it is freed.
: pointer-array ( x1 .. xn n -- addr ) \ The cells and a closing 0 in memory, until it is freed.
  dup 1+ cells allocate-zeroed swap begin dup while 1- rot >r 2dup cells + r> swap ! repeat drop ;

\ The places for out-parameters, which sys/out_places.rs draws.
internal
: newest-out ( -- addr ) 'newest-out user ;
: out-record ( ticket -- record ) 31 and /out-record * 'out-records user + ;
: next-out ( -- record )
  32 'out-count user +!  newest-out @ 1+ 31 and 'out-count user @ + {: ticket :}
  ticket out-record  ticket over !  newest-out @ over cell+ !  ticket newest-out ! ;
external
: +out ( -- addr ) \ A place of 16 zeroed bytes for an out-parameter.
  next-out dup 4 cells + dup rot 2 cells + !  0 over !  0 over cell+ ! ;
: +out-bytes ( u -- addr ) \ A zeroed place of any size for an out-parameter.
  newest-out @ 1+ 31 and (out-buffer) dup next-out 2 cells + ! ;
: out> ( -- addr ) \ The newest place that is waiting, to be read at once.
  newest-out @ dup 0= abort" out> has no place waiting: each needs a +out of its own"
  dup out-record tuck @ <> abort" the place of out> has been used again: at most 32 may wait"
  dup cell+ @ newest-out !  2 cells + @ ;
true constant fb-outs ( -- true ) \ Tells bindings that the system has the words for C's idioms.
