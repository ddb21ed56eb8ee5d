\ Tasks on threads.
task first  task second  semaphore guard  variable total  variable steps
user own  uvalue mine

: count-up ( -- ) 20000 0 do guard lock total @ 1+ total ! guard unlock  1 steps atomic+! loop ;
t{ ' count-up first initiate  ' count-up second initiate  count-up  first join second join  total @ steps @ --> 60000 60000 }t

\ ACTIVATE and PASS end the word that starts the task; a task has its own user variables and stacks, and inherits BASE.
: start-first ( -- ) first activate  depth own !  7 to mine  base @ mine + total ! ;
: start-second ( x1 x2 -- ) 2 second pass - own !  1 2 3e ;
t{ 5 own !  1 to mine  hex start-first decimal  10 3 start-second  first join second join --> }t
t{ own @ mine  first own his @  second own his @  total @ --> 5 1 0 7 23 }t
: inherited own @ total ! ;
t{ ' inherited execute-task join  total @ --> 5 }t

\ STOP waits for WAKE, even for one that came early. TERMINATE ends a task that pauses or has stopped.
: sleeper ( -- ) begin stop 1 total atomic+! again ;
: await ( n -- ) 10000 0 do dup total atomic@ = if unloop drop exit then 1 ms loop true abort" it never came" ;
t{ 0 total !  ' sleeper first initiate  first wake 1 await  first wake 2 await  first task-running? --> true }t
t{ throws` ' noop first initiate`  first terminate  first task-running?  total @ --> -2 false 2 }t
: spinner ( -- ) begin 1 steps atomic+! pause again ;
t{ ' spinner first initiate  first halt  first terminate  up@ wake stop --> }t

\ JOIN throws what the task threw, once; so a fault ends only the task.
: faulty 0 @ ;
t{ ' faulty first initiate  throws` first join`  throws` first join` --> -9 0 }t

\ Mistakes with locks throw, where they would hang.
: throwing 3 throw ;
t{ ' throwing guard ' critical-section catch nip nip  throws` guard unlock` --> 3 -2 }t
t{ guard lock  throws` guard lock`  guard unlock --> -2 }t
t{ throws` up@ join`  throws` ' noop total initiate`  throws` first total his`  throws` 99999 +user big` --> -2 -2 -2 -2 }t
t{ 1 total !  1 2 total atomic-cas  1 3 total atomic-cas  4 total atomic-xchg  total atomic@ --> 1 2 2 4 }t

\ Words handed to GLib's main loop run on its thread, in order.
s" libglib-2.0.so.0" use-library
c-function: g_main_loop_new pi--p  c-function: g_main_loop_run p--  c-function: g_main_loop_quit p--
0 0 g_main_loop_new constant main-loop  up@ constant main-task
: note ( n -- ) up@ main-task = and  total @ 10 * + total ! ;
: worker ( -- ) first activate  4 1 do i ['] note in-main-loop loop  main-loop ['] g_main_loop_quit in-main-loop ;
t{ 0 total !  worker  main-loop g_main_loop_run  first join  total @ --> 123 }t
