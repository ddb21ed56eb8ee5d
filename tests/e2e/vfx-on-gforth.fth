\ VFX's documented import words, imitated in gforth, so that the part of the `vfx` prelude that only VFX loads
\ is run too. It needs the prelude of a gforth-dialect file. Like VFX at its worst, it extends no result or argument.

warnings off
: [DEFINED] ( "name" -- flag )
  parse-name 2dup s" BEGIN-BINDINGS" str= if 2drop false else find-name 0<> then ; immediate
0 value ExternRedefs?

variable mock-libraries  0 mock-libraries !
: LIBRARY: ( "name" -- ) \ The newest is searched first.
  parse-name save-mem  align here mock-libraries @ , mock-libraries ! 2,
  new-library-list  mock-libraries begin @ ?dup while dup cell+ 2@ USE-LIBRARY repeat ;

create mock-line 2000 allot  variable mock-line#
: line+ ( c-addr u -- ) mock-line mock-line# @ + swap dup mock-line# +! move ;
: new-line ( c-addr u -- ) mock-line# off line+ ;
: run-line ( -- xt ) mock-line mock-line# @ evaluate latestxt ;
: next-token ( -- c-addr u ) begin parse-name dup 0= while 2drop refill 0= abort" unfinished" repeat ;
: ends-with? ( c-addr u char -- flag ) -rot + 1- c@ = ;

: type-letter ( c-addr u -- c-addr' u' ) \ The letter that the last word of a type stands for.
  2dup [char] , ends-with? +
  2dup s" void"   str= if drop 0 exit then
  2dup s" double" str= if 2drop s" r" exit then
       s" float"  str= if s" f" else s" n" then ;
: arguments+ ( "types" -- )
  0 0 begin next-token 2dup s" );" str= 0= while
    2swap 2drop  2dup [char] , ends-with? >r type-letter r> if line+ 0 0 then
  repeat 2drop line+ ;

create mock-errno 0 ,
: import-xt ( "prototype" -- xt )
  0 0 begin parse-name 2dup [char] ( ends-with? 0= while 2swap 2drop type-letter repeat
  s" C-ALIAS: mock-import " new-line  1- line+  s"  " line+  arguments+  s" --" line+  line+  run-line ;
: AliasedExtern: ( "name" "prototype" -- )
  parse-name save-mem import-xt -rot nextname create ,
  does> mock-errno l@ errno!  @ execute  errno mock-errno l! ;
: EXTERN: ( "prototype" -- ) \ The prelude imports only the place of errno in this way.
  postpone \  s" __errno_location" nextname mock-errno constant ;
: func-loaded? ( xt -- addr|0 ) >body @ >body @ fb-address ;
: AliasedExternVar ( "name" "symbol" -- )
  parse-name  s" C-VARIABLE: mock-import " new-line parse-name line+ run-line >body @ fb-address
  -rot nextname constant ;

: callback, ( #in #out -- addr )
  s" C-CALLBACK: mock-maker " new-line  swap 0 ?do s" n" line+ loop  s" --" line+  if s" n" line+ then
  run-line here 0 , swap , ;
: set-callback ( xt addr -- ) tuck cell+ @ execute swap ! ;

: members ( "members" "};" -- )
  begin refill drop parse-name 2dup s" };" str= 0= while
    2dup s" >;" str= 0= while
    parse-name 2drop [char] , parse evaluate -rot nextname constant
  repeat then 2drop ;
: ENUM members ;
: ENUM{ members ;
