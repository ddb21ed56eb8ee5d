\ Paths of unequal depth join.
: spread ( n -- 0 ... n-1 ) 0 ?do i loop ;
: maybe ( flag -- | 1 2 ) if 1 2 then ;
t{ 3 spread 0 maybe 1 maybe --> 0 1 2 1 2 }t

\ A word reads no item that its path does not use.
: sometimes ( x y true | false -- ) if + . then ;
: skip-loop ( 0 -- ) 0 ?do swap 1+ swap loop ;
t{ 0 sometimes 0 skip-loop 0 sometimes --> }t

\ A jump into a loop.
: [swap] 1 cs-roll ; immediate
: into ( -- n ) 0 ahead begin 2* [swap] then 1+ dup 20 > until ;
t{ into --> 31 }t

: down ( -- n... ) 0 4 do i -2 +loop ;
: by ( limit first step -- n... ) -rot do i swap dup +loop drop ;
t{ down --> 4 2 0 }t  t{ 7 0 3 by --> 0 3 6 }t  t{ 0 3 -3 by --> 3 0 }t
: nested 2 0 do 9 0 do i 1 = if leave then j loop loop ;
t{ nested --> 0 1 }t
: count-down ( n -- 0 ) begin ?dup while 1- repeat 0 ;
t{ 5 count-down --> 0 }t

\ Recursion in registers, with several results.
: pair ( n -- a b ) dup 0= if 1 exit then 1- recurse tuck + ;
t{ 10 pair 10 pair --> 55 89 55 89 }t

\ CATCH finds the items as they were at the throw.
: spoil ( a b -- ) 1+ swap 2* swap 5 throw ;
: guarded 3 4 ['] spoil catch ;
t{ guarded guarded --> 6 5 5 6 5 5 }t
: float-thrower 1e 2e 9 throw ;
t{ 3e ' float-thrower catch fdepth f>s --> 9 1 3 }t
: keep-index 3 0 do [: 1 throw ;] catch drop i loop ;
t{ keep-index --> 0 1 2 }t

\ Changes after a word has run.
: doubled does> @ 2* ;
create thing 21 ,
t{ ' thing catch drop @ doubled ' thing catch --> 21 42 0 }t
defer action  : act action ;
t{ ' 1+ is action 1 act 1 act  ' negate is action 1 act --> 2 2 -1 }t
defer choice  : choose 1 0 do choice loop ;
marker forget-choice  : old-choice 1 ;  ' old-choice is choice
t{ choose choose forget-choice --> 1 1 }t
marker forget-choice  : new-choice 2 3 ;  ' new-choice is choice
: choose-again 1 0 do choice loop ;
t{ choose choose-again --> 2 3 2 3 }t
defer late  : use-late 1 0 do late loop ;  create changing 4 ,  ' changing is late
t{ use-late @ doubled use-late --> 4 8 }t
create table ' 1+ , ' dup ,  : dispatch 1 0 do cells table + @ execute loop ;
t{ 5 0 dispatch 1 dispatch  ' drop table !  0 dispatch --> 6 }t
: apply ( x xt -- i*x ) 1 0 do execute loop ;
t{ 3 ' 1+ apply ' dup apply ' * apply ' 1+ apply --> 17 }t
5 value level  : raise 2 +to level inc level ;
t{ raise raise level --> 11 }t
1.5e fvalue ratio  : grow 1e +to ratio ;
t{ grow ratio f2* f>s --> 5 }t

\ Quotations and locals.
: twice [: 2* ;] dup >r execute r> execute ;
t{ 3 twice [: 7 ;] execute --> 12 7 }t
: mixed {: a F: x b | t buf[ 2 cells ] :} a b - to t  t buf[ !  buf[ @ x f>s +  buf[ 15 and ;
t{ 9 4e 2 mixed --> 11 0 }t
t{ 1 2 3 4 3 roll 2 pick --> 2 3 4 1 3 }t

\ A marker may remove the word that runs it.
marker gone  : remover 1 0 do gone loop s" : fresh 5 0 do loop 3 ; fresh" evaluate 4 ;
t{ remover [defined] remover --> 3 4 false }t

\ A long CASE is compiled as a jump table.
: chosen ( n1 -- n2 )
  case 3 of 30 endof 0 of 1 endof -2 of 20 endof 1 of 10 endof 3 of 31 endof 2 of 5 endof 1000 of 7 endof
    9 of 0 endof 8 of 0 endof
    dup 4 = if 40 else dup then swap endcase ;
t{ :noname 6 -3 do i chosen loop 1000 chosen ; execute --> -3 20 -1 1 10 5 30 40 5 7 }t

\ A recursive word's base case is inlined into its calls, in whichever branch it stands.
: triangle ( n1 -- n2 ) dup 0> if dup 1- recurse + then ;
: ackermann ( m n -- r ) over 0= if nip 1+ exit then  dup 0= if drop 1- 1 else over 1- -rot 1- recurse then recurse ;
: paths ( x y -- n ) {: x y :} x 0= y 0= or if 1 else x 1- y recurse x y 1- recurse + then ;
t{ 100 triangle  2 3 ackermann  5 4 paths --> 5050 9 126 }t
