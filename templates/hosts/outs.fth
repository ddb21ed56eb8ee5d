\ ---- Places for out-parameters: a stack in a ring of 32 records ( ticket, the ticket below, memory, its size ).
\ No two places have the same ticket, and its low bits are the record's index.
[UNDEFINED] +out-bytes [IF]
#128 CELLS allocate-zeroed CONSTANT fb-out-records
VARIABLE fb-newest-out  #0 fb-newest-out !  VARIABLE fb-out-count  #0 fb-out-count !
: fb-out-record ( ticket -- record ) #31 AND #4 CELLS * fb-out-records + ;
: fb-out-place ( record -- addr ) #2 CELLS + @ #63 + #-64 AND ;
: fb-grow-out ( u record -- )
  >R DUP #64 + OVER U< ABORT" no place has so many bytes"
  DUP #64 + ALLOCATE THROW  R@ #2 CELLS + @ ?DUP IF FREE THROW THEN  R> #2 CELLS + 2! ;
: +out-bytes ( u -- addr ) \ A zeroed place for an out-parameter.
  fb-newest-out @ 1+ #31 AND  #32 fb-out-count +!  fb-out-count @ +  DUP fb-out-record >R
  OVER R@ #3 CELLS + @ U> R@ #2 CELLS + @ 0= OR IF OVER R@ fb-grow-out THEN
  fb-newest-out @ OVER R@ 2!  fb-newest-out !  R> fb-out-place TUCK SWAP ERASE ;
: +out ( -- addr ) #16 +out-bytes ;
: out> ( -- addr ) \ The newest such place, for the last time.
  fb-newest-out @ DUP 0= ABORT" out> has no place waiting: each needs a +out of its own"
  DUP fb-out-record TUCK @ <> ABORT" the place of out> has been used again: at most 32 may wait"
  DUP CELL+ @ fb-newest-out !  fb-out-place ;
: CATCH ( i*x xt -- j*x 0 | i*x n ) fb-newest-out @ >R CATCH DUP IF R@ fb-newest-out ! THEN R> DROP ;
[THEN]
