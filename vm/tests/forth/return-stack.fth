\ Return addresses, as Forth programmers use them. Each trick also runs often enough for its neighbours to turn hot.
: often ( xt -- x ) {: xt :} xt execute  20000 0 do xt execute over <> 99 and throw loop ;

\ Leaving the caller, or two.
: ?leave ( flag -- ) if r> drop then ;
: clipped ( n1 -- n2 ) dup 0< ?leave 1+ ;
t{ 5 clipped -5 clipped  :noname 5 clipped -5 clipped * ; often --> 6 -5 -30 }t
: leave-two ( -- ) r> r> 2drop ;
: inner ( -- 1 ) 1 leave-two 2 ;  : outer ( -- 1 ) inner 3 ;
t{ :noname outer 10 + ; often --> 11 }t
: leave-loop ( -- ) rdrop unloop ;
: first-even ( n -- even ) 100 swap do i 1 and 0= if i leave-loop then loop -1 ;
t{ :noname 7 first-even ; often --> 8 }t

\ The caller's cells, from under the return address.
: push ( x -- ) r> swap >r >r ;  : pull ( -- x ) r> r> swap >r ;  : index ( -- n ) r> r@ swap >r ;
t{ :noname 3 push 4 pull - ; often  :noname 0 5 0 do index + loop ; often --> 1 10 }t

\ A co-routine, and a kept address.
: co ( -- ) r> r> swap >r >r ;
: in-hex ( -- ) base @ r> swap >r >r hex co r> base ! ;
: radix ( -- u ) in-hex base @ ;
t{ :noname radix base @ + ; often --> 26 }t
variable later
: yield ( -- ) r> later ! ;  : resume ( -- ) later @ >r ;
: counter ( -- n ) 1 yield 20 yield 300 ;
t{ counter resume resume  :noname counter resume + resume + ; often --> 1 20 300 321 }t

\ Backtracking.
: enter ( address -- ) >r ;
: 1..4 ( -- n ) 1 begin r@ over >r enter r> 1+ dup 4 > until drop rdrop ;
: //even ( n -- n ) dup 1 and if drop else r@ enter then rdrop ;
variable total
: add-evens ( -- ) 1..4 //even total +! ;
t{ :noname 0 total ! add-evens total @ ; often --> 6 }t

\ Words that are no colon definitions have no return address of their own.
defer guard  ' ?leave is guard
: guarded ( flag -- n ) 1 swap guard 1+ ;
: leaver ( "name" -- ) create does> drop rdrop ;  leaver stop  synonym halt stop
t{ :noname true guarded false guarded 10 * + ; often --> 21 }t
t{ :noname 1 stop 2 ; often  :noname 1 [ ' halt ] literal noop execute 2 ; often --> 1 1 }t
t{ :noname 1 true ['] guard noop execute 2 ; often --> 1 }t
t{ :noname 5 ['] >r noop execute 6 r> - ; execute --> 1 }t

\ RP@ and RP!
t{ :noname 1 >r 2 >r rp@ 2@ 2rdrop 10 * + ; often  :noname 1 >r 7 rp@ ! r> ; often --> 21 7 }t
: float>r ( F: r -- ) r> rp@ 8 - rp! rp@ f! >r ;  : r>float ( F: -- r ) r> rp@ f@ rp@ 8 + rp! >r ;
t{ :noname 3e float>r 4e r>float f* f>s ; often --> 12 }t
variable mark
: escape ( -- ) mark @ rp! ;
: deep ( n -- ) {: n :} n if n 1- recurse else escape then  -1 throw ;
: protected ( -- ) rp@ mark ! 5 deep  -1 throw ;
t{ :noname 42 {: kept :} protected kept ; often --> 42 }t
t{ rp0 @ rp@ -  5 >r  rp0 @ rp@ - swap -  r> --> 8 5 }t

\ Locals are freed on each way out.
: with-local ( n -- n ) {: n :} n n 0< ?leave 1+ ;
: quits ( n -- n ) {: n :} n rdrop ;  : quitter ( -- n ) 8 quits 1+ ;
t{ :noname 100 {: own :} -2 with-local 2 with-local + quitter + own + ; often --> 109 }t

\ What cannot be served throws.
: in-line ( -- x ) r> dup cell+ >r @ ;
: peek ( -- x ) 0 {: n :} r> r@ swap >r ;
t{ :noname in-line [ 5 , ] ; catch  :noname 1 >r peek rdrop ; catch  :noname 0 {: n :} co ; catch --> -25 -21 -21 }t
t{ :noname rdrop ; catch  ' co catch  :noname 5 push ; catch  :noname pad rp! ; catch --> -6 -25 -25 -6 }t
t{ :noname rp@ cell+ cell+ mark ! ['] escape catch ; execute --> -6 }t
