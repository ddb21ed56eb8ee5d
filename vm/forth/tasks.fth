\ Tasks, each on a thread of the operating system's, which enters Forth as any callback does.
\
\ A task is the address of its user area. A thread that C made has one too, which starts as zeros.
\
\   task -> | own address | xt | arguments | ... | idle | wakeful | user variables ... |
\
\ The last two are POSIX semaphores. `idle` is 1 while the task does not run: starting takes it, and JOIN takes it and
\ puts it back. `wakeful` counts the WAKEs that no STOP has taken.

internal
c-alias: (pthread-create) pthread_create ppkp--i
c-alias: (pthread-detach) pthread_detach n--i
c-alias: (yield) sched_yield --i
c-alias: (sem-init) sem_init piu--i
c-alias: (sem-post) sem_post p--i
c-alias: (sem-wait) sem_wait p--i
c-alias: (sem-try) sem_trywait p--i
c-alias: (attributes-init) pthread_mutexattr_init p--i
c-alias: (attributes-type) pthread_mutexattr_settype pi--i
c-alias: (attributes-robust) pthread_mutexattr_setrobust pi--i
c-alias: (mutex-init) pthread_mutex_init pp--i
c-alias: (mutex-lock) pthread_mutex_lock p--i
c-alias: (mutex-unlock) pthread_mutex_unlock p--i
c-alias: (dlopen) dlopen pi--p
c-alias: (dlsym) dlsym pp--p
c-callback: >thread-entry p--p
c-callback: >source-function p--i
c-pointer: (add-idle) ikpp--u

: user-area ( -- task ) 'user-area user @ ;
: >action ( task -- addr ) 8 + ;
: >arguments ( task -- addr ) 16 + ;
: >radix ( task -- addr ) 24 + ;
: >outcome ( task -- addr ) 32 + ;
: >halted ( task -- addr ) 40 + ;
: >doomed ( task -- addr ) 48 + ;
: >idle ( task -- semaphore ) 64 + ;
: >wakeful ( task -- semaphore ) 96 + ;
\ The ring of >L follows, in 65 cells.
648 constant /task-header
/task-header (variable-of) user-end

: ?task ( task -- task ) dup dup @ <> abort" this is not a task" ;
: take ( semaphore -- ) begin dup (sem-wait) 0= until drop ;
: give ( semaphore -- ) (sem-post) drop ;
: ?errno ( errno -- ) dup if -512 swap - then throw ;
external

synonym /task /user-area ( -- u ) \ The size of a task, with its user variables.
: up@ ( -- task ) user-area dup dup ! ; \ The running task.
synonym this-task up@ ( -- task ) \ UP@.
: uallot ( u -- offset ) \ Take u bytes in every task's user area.
  aligned dup /task user-end @ - u> abort" the user area is full"  user-end @ swap user-end +! ;
: +user ( u "name" -- ) uallot create , does> @ user-area + ; \ Define u bytes of which each task has its own.
: user ( "name" -- ) cell +user ; \ Define a cell of which each task has its own.
: uvalue ( "name" -- ) \ Define a value of which each task has its own.
  cell uallot create , [: @ user-area + ! ;] set-to does> @ user-area + @ ;
: his ( task addr1 -- addr2 ) \ The place of one of this task's user variables in another task.
  user-area - dup /task-header /task within 0= abort" this is not a user variable"  swap ?task + ;

: construct ( addr -- ) \ Make /TASK bytes a task, with a copy of this task's user variables.
  {: task :}  user-area task /task move  task /task-header erase  task task !
  task >idle 0 1 (sem-init) drop  task >wakeful 0 0 (sem-init) drop ;
: task ( "name" -- ) create here /task allot construct ; \ Define a task.
: newtask ( size -- task ) drop /task allocate throw dup construct ; \ Make a task. Its stacks have the program's sizes.
16384 constant stacksize ( -- u ) \ A size for NEWTASK, as gforth's source gives it.

internal
\ Packed cells are their count, then the cells from the top down.
: pack ( x1 .. xn n -- addr )
  depth 1- over u< -4 (?raise)
  dup 1+ cells allocate throw  2dup !  swap 0 ?do tuck i 1+ cells + ! loop ;
: unpack ( addr -- x1 .. xn ) {: cells-at :}  cells-at @ 0 ?do cells-at dup @ i - cells + @ loop  cells-at free throw ;
: enter-task ( task -- 0 )
  {: task :}  task 'user-area user !  task >radix @ base !
  task >arguments @ unpack  task >action @ (run-task) task >outcome !
  task >idle give  0 ;
: start-with ( x1 .. xn n xt task -- )
  ?task swap (?xt) {: task action | thread[ 8 ] :}  pack {: arguments :}
  task >idle (sem-try) if arguments free drop true abort" the task is still running: JOIN it first" then
  action task >action !  arguments task >arguments !  base @ task >radix !  task >halted off  task >doomed off
  thread[ 0 ['] enter-task >thread-entry task (pthread-create)
  ?dup if arguments free drop  task >idle give  ?errno then
  thread[ @ (pthread-detach) drop ;
: (activate) ( task xt -- ) 0 swap rot start-with ;
: (pass) ( x1 .. xn n task xt -- ) swap start-with ;
external

: initiate ( xt task -- ) swap (activate) ; \ Make a task run xt.
synonym start-task initiate ( xt task -- ) \ INITIATE.
: execute-task ( xt -- task ) 0 newtask tuck initiate ; \ Run xt in a new task.
: activate ( task -- ) ['] (activate) (hand-on) ; immediate compile-only \ Make a task run the rest of the definition, and return.
: pass ( x1 .. xn n task -- ) ['] (pass) (hand-on) ; immediate compile-only \ ACTIVATE, moving n cells to the task's stack.
: join ( task -- ) \ Wait until a task has ended, and throw what it threw.
  ?task dup user-area = abort" a task cannot wait for itself"
  dup >idle take  dup >outcome dup @ swap off  swap >idle give  throw ;
: task-running? ( task -- flag ) ?task >idle dup (sem-try) if drop true else give false then ; \ Has it started and not ended?

: kill-task ( -- ) task-end throw ; \ End this task, by a throw that is no error.
internal
: await-wake ( -- ) user-area >wakeful dup take  begin dup (sem-try) until drop ;
: obey ( -- ) begin user-area >doomed @ if kill-task then  user-area >halted @ while await-wake repeat ;
external
: pause ( -- ) (yield) drop obey ; \ Let other threads run, and obey HALT and TERMINATE.
: stop ( -- ) obey await-wake obey ; \ Wait for WAKE, unless one has come since the last STOP.
: wake ( task -- ) ?task dup >halted off  >wakeful give ; \ Let a task go on after STOP or HALT.
synonym awaken wake ( task -- ) \ WAKE.
synonym restart wake ( task -- ) \ WAKE.
: halt ( task -- ) ?task >halted on ; \ Make a task wait at its next PAUSE or STOP, until WAKE.
: terminate ( task -- ) \ Make a task end at its next PAUSE or STOP, and JOIN it.
  dup user-area = if kill-task then  ?task dup >doomed on  dup wake  join ;

internal
2 constant error-checking
1 constant robust
1 constant not-owner
35 constant would-deadlock
130 constant owner-died
131 constant unrecoverable
8 (cells-variable) atomic-mutex
external

64 constant /mutex ( -- u ) \ The size of a lock.
: mutex-init ( addr -- ) \ Make /MUTEX bytes a lock.
  {: | attributes[ 16 ] :}  attributes[ (attributes-init) drop
  attributes[ error-checking (attributes-type) drop  attributes[ robust (attributes-robust) drop
  attributes[ (mutex-init) ?errno ;
: semaphore ( "name" -- ) create here /mutex allot mutex-init ; \ Define a lock.
: lock ( lock -- ) \ Wait for a lock, and take it.
  dup (mutex-lock)  dup owner-died = if over (mutex-unlock) drop drop unrecoverable then nip
  dup would-deadlock = abort" this task holds the lock already"
  dup unrecoverable = abort" a task ended while it held the lock"  ?errno ;
: unlock ( lock -- ) (mutex-unlock)  dup not-owner = abort" this task does not hold the lock"  ?errno ; \ Give a lock back.
synonym get lock ( lock -- ) \ LOCK.
synonym release unlock ( lock -- ) \ UNLOCK.
: critical-section ( i*x xt lock -- j*x ) dup lock >r catch r> unlock throw ; \ Run xt while holding a lock, even if it throws.

internal
: begin-atomic ( addr -- addr ) dup @ drop  atomic-mutex (mutex-lock) drop ;
: end-atomic ( -- ) atomic-mutex (mutex-unlock) drop ;
external
: atomic@ ( addr -- x ) begin-atomic @ end-atomic ; \ Fetch a cell, in one order with the other atomic words.
: atomic! ( x addr -- ) begin-atomic ! end-atomic ; \ Store a cell likewise.
: atomic+! ( n addr -- ) begin-atomic +! end-atomic ; \ Add to a cell in one step.
: atomic-xchg ( x1 addr -- x2 ) begin-atomic !@ end-atomic ; \ Store x1 and give what was there, in one step.
: atomic-cas ( expected new addr -- x ) \ Store new if the cell holds expected; give what it held.
  begin-atomic {: expected new cell-at :}  cell-at @  dup expected = if new cell-at ! then  end-atomic ;

internal
2 constant resolve-now
variable idle-adder
: g-idle-add-full ( -- fnptr )
  idle-adder @ 0= if
    z" libglib-2.0.so.0" resolve-now (dlopen)  dup 0= abort" GLib is not installed"
    z" g_idle_add_full" (dlsym) idle-adder !
  then idle-adder @ ;
: run-handed ( packed -- false ) unpack execute false ;
external
: in-main-loop ( x xt -- ) \ Have GLib's main loop run xt ( x -- ) soon, on the loop's own thread.
  (?xt) g-idle-add-full >r  2 pack >r  0 ['] run-handed >source-function r> 0 r> (add-idle) drop ;
