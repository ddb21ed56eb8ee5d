\ ---- A THROW in a callback waits until C has returned.

VARIABLE fb-pending   0 fb-pending !   \ The first throw of the callbacks of the innermost C call.
VARIABLE fb-catchers  0 fb-catchers !  \ How many of the program's CATCHes are waiting.
VARIABLE fb-reporter                   \ An xt ( n -- ) that prints a throw.

: fb-postpone-throw ( n -- )
  fb-pending @ 0<> fb-catchers @ 0= OR IF DUP fb-reporter @ EXECUTE THEN
  fb-pending @ IF DROP ELSE fb-pending ! THEN ;
: fb-try ( i*x xt -- j*x 0 | i*x n )
  fb-pending @ >R  0 fb-pending !  CATCH  R> fb-pending !  DUP IF DUP fb-postpone-throw THEN ;
: fb-rethrow ( -- ) fb-pending @ 0 fb-pending ! THROW ;

: CATCH ( i*x xt -- j*x 0 | i*x n ) fb-catchers @ DUP >R 1+ fb-catchers !  CATCH  R> fb-catchers ! ;
