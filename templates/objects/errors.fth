\ ---- Objects: a GError becomes a THROW.
\
\ The waiting places are a stack, and ?error takes the newest. But a THROW may have left newer ones behind. So each
\ notes how many errors lay below it: if there are more now, the call that has just returned had an older place.

: fb-error-at ( index -- addr ) 31 AND 2* CELLS  fb-state fb-state.errors + ;

: fb-waiting-errors ( -- n ) fb-state fb-state.error# @ ;

: fb-error-place ( -- addr ) fb-waiting-errors fb-error-at ;

: fb-errors-below ( -- n ) \ How many of the older places are set.
  0  fb-waiting-errors 32 MIN 1 ?DO fb-waiting-errors I - fb-error-at @ IF 1+ THEN LOOP ;

: fb-drop-error-place ( -- ) -1 fb-state fb-state.error# +! ;

: fb-left-behind? ( -- flag ) fb-error-place @ 0=  fb-errors-below fb-error-place CELL+ @ > AND ;

\ A place for a function's GError ** parameter. Follow the call with ?error.
: +error ( -- addr )
  1 fb-state fb-state.error# +!  fb-errors-below fb-error-place CELL+ !  fb-error-place DUP g_clear_error ;

\ The error of this thread's latest throw by ?error, until the next. Do not free it.
: last-error ( -- gerror ) fb-state fb-state.last-error @ ;

\ Throws -2 with the error's message, if the newest +error was set.
: ?error ( -- )
  fb-waiting-errors 0= IF S" ?error has no +error before it" fb-abort THEN
  BEGIN fb-left-behind? WHILE fb-drop-error-place REPEAT
  fb-error-place fb-state fb-state.last-error {: place latest :}  fb-drop-error-place
  place @ 0= IF EXIT THEN
  latest g_clear_error  place @ latest !  0 place !
  last-error GError.message@ ZCOUNT fb-abort ;
