\ A token is the address of its three xts.
: one 1 ;  : two 2 ;  : three 3 ;
create plain ' one , ' two , ' three ,
t{ plain interpreting plain compiling plain postponing --> 1 2 3 }t
' one ' two ' three translate: counted
t{ counted @ counted cell+ @ counted 2 cells + @ --> ' one ' two ' three }t

\ POSTPONE of each kind of literal, and of a word with two behaviours.
: literals, postpone 5 postpone 6. postpone 2e postpone dup ; immediate
: literals literals, f>s ;
t{ literals --> 5 6. 0 2 }t
: dual 1 ; ndcs: 2 lit, ;
: by-token [ s" dual" find-name name>compile execute ] ;
: by-postpone, ]] dual dual [[ ; immediate  : by-postpone by-postpone, ;
: by-tick [ ' dual compile, ] ;
t{ dual by-token by-postpone by-tick --> 1 2 2 2 1 }t
: string, postpone s" ; immediate  : string string, text" ;
t{ string is` text` --> true }t

\ SET-COMPILER changes how a word is compiled, INTERP> what it does.
: compile-negated ( xt -- ) >body @ negate clit, ;
: odd-constant create , ['] compile-negated set-compiler interp> @ ;
4 odd-constant four  : uses four ;  : four, postpone four ; immediate  : uses-later four, ;
t{ four uses uses-later ' four execute --> 4 -4 -4 4 }t

\ The RfD's sets nest and switch, and tick goes through them.
marker standard
4 stack constant inner  ' rec-num ' rec-find 2 inner set-stack
4 stack constant outer  inner 1 outer set-stack
outer to forth-recognizer
: under-rfd {: x :} x dual ['] dual execute ;  : if, postpone if ; immediate  : choose if, 1 else 2 then ;
t{ 9 under-rfd 0 choose throws` 1e` --> 9 2 1 2 -13 }t
standard
t{ 1e f>s --> 1 }t

\ The RfD's postpone action of a built-in token stores only the data.
: rfd-postpone ( i*x token -- ) dup >r rectype>post execute r> rectype>comp compile, ;
: seven, [ 7 rectype-num rfd-postpone ] ; immediate  : seven seven, ;
t{ seven --> 7 }t

marker before-vfx
require recognizers-vfx.fth
' noop ' lit, :noname 1+ lit, ; rectype: r:bumped
: bumped [ 5 r:bumped postponing ] ;
t{ bumped --> 6 }t
before-vfx

vocabulary outside  also outside definitions vocabulary inside also inside definitions
: deep 8 ;  only forth definitions
t{ outside.inside.deep ' outside.inside.deep execute throws` outside.deep` --> 8 8 -13 }t

: rec-x s" x!" compare if translate-none else 1 translate-cell then ;
' rec-x forth-recognizer +stack-top
t{ x! forth-recognizer get-recs 8 = >r >r 2drop 2drop 2drop drop r> r> --> 1 ' rec-x true }t
' rec-x forth-recognizer -stack
t{ throws` ' 5` depth --> -13 1 }t
