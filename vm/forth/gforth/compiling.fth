\ gforth's words for defining and compiling, for names, and for checking a program.

synonym \g \ ( "text" -- ) \ Ignore the rest of the line, which gforth puts in its glossary.
synonym parse-word parse-name ( "name" -- c-addr u ) \ PARSE-NAME.
synonym name parse-name ( "name" -- c-addr u ) \ PARSE-NAME.
synonym restrict compile-only ( -- ) \ COMPILE-ONLY.
synonym lastxt latest-xt ( -- xt ) \ LATEST-XT.
synonym avariable variable ( "name" -- ) \ VARIABLE, for an address.
synonym aconstant constant ( addr "name" -- ) \ CONSTANT, for an address.
synonym avalue value ( addr "name" -- ) \ VALUE, for an address.
synonym aliteral literal ( addr -- ) \ LITERAL, for an address.
synonym what's action-of ( "name" -- xt ) \ ACTION-OF.
synonym name>comp name>compile ( nt -- x xt ) \ NAME>COMPILE.
synonym #! \ ( "text" -- ) \ Ignore the rest of the line.
synonym vlist words ( "filter" -- ) \ WORDS.
variable warnings ( -- addr ) \ For gforth's source; redefining a word never gives a warning.

: >name ( xt -- nt | 0 ) dup xt? if dup name>string nip 0<> and else drop 0 then ; \ A word's name token, if it has a name.
: reveal ( -- ) postpone recursive ; \ RECURSIVE, which is not immediate.
: noname ( -- ) pad 0 nextname ; \ Make the next defining word take no name.
: latest ( -- nt | 0 ) latest-xt dup if >name then ; \ The latest definition, if it has a name.
: defined ( "name" -- flag ) parse-name find-name 0<> ; \ [DEFINED], which is not immediate.
: sfind ( c-addr u -- 0 | xt 1 | xt -1 ) \ FIND, for a string.
  find-name dup if dup ndcs? if 1 else -1 then then ;
: ]l ( x -- ) ] lit, ; \ ] LITERAL.
: <is> ( xt "name" -- ) ' defer! ; \ IS, as it is interpreted.
: [is] ( xt "name" -- ) postpone is ; immediate compile-only \ IS, as it is compiled.
: defers ( "name" -- ) ' defer@ compile, ; immediate compile-only \ Compile the present action of a deferred word.
: comp' ( "name" -- x xt ) ' >name name>compile ; \ A word's compilation behaviour.
: [comp'] ( "name" -- x xt ) comp' 2lit, ; immediate compile-only \ Compile what COMP' gives.
: postpone, ( x xt -- ) swap lit, compile, ; \ Compile a compilation behaviour.
: interpret/compile: ( interpret-xt compile-xt "name" -- ) \ Define a word with these two behaviours.
  2>r : 2r> >r compile, postpone ;  ndcs: r> compile, postpone ; ;

: ;code ( -- ) true abort" this Forth has no assembler" ; immediate \ Throw, since there is no assembler.
: \\\ ( "text" -- ) begin refill 0= until  source nip >in ! ; immediate \ Ignore the rest of the file.
defer bootmessage ( -- ) \ For gforth's source; nothing runs it.
synonym root forth ( -- ) \ FORTH, which is the minimum search order here.

: name>int ( nt -- xt ) dup name>interpret dup if nip else drop then ; \ A word's xt, even if it is compile-only.
: name?int ( nt -- xt ) name>interpret dup 0= -14 (?raise) ; \ NAME>INTERPRET, which throws where that gives 0.
: id. ( nt -- ) name>string type space ; \ Print a word's name.
synonym .name id. ( nt -- ) \ ID.
synonym .id id. ( nt -- ) \ ID.
: >head ( xt -- nt ) (?xt) ; \ >NAME, which gives an empty name in place of 0.
: look ( xt -- nt flag ) >name dup 0<> ; \ >NAME, with a flag.
: seal ( -- ) get-order over >r 0 ?do drop loop r> 1 set-order ; \ Search only the first list.
internal
: list-name ( nt -- true ) id. true ;
external
: wordlist-words ( wid -- ) ['] list-name swap traverse-wordlist ; \ Print the names in a word list.

\ The body of a CONST-DOES> word is | count of cells | count of floats | floats, top first | cells, top first |.
internal
: create-constants ( i*x #cells #floats "name" -- ) ( F: i*r -- )
  create  2dup swap , ,  0 ?do f, loop  0 ?do , loop ;
: constants@ ( body -- i*x ) ( F: -- i*r )
  dup 2@ {: body #floats #cells :}
  body cell+  dup #floats floats + {: before-floats before-cells :}
  0 #cells -do before-cells i cells + @ 1 -loop
  0 #floats -do before-floats i floats + f@ 1 -loop ;
external

: const-does> ( i*x #cells #floats "name" -- ) ( F: i*r -- ) \ Define a word that gives these items and runs what follows.
  ]] create-constants does> constants@ [[ ; immediate compile-only

variable csp ( -- addr ) \ Holds the depth that !CSP noted.
: !csp ( -- ) depth csp ! ; \ Note the stack's depth.
: ?csp ( -- ) depth csp @ <> -22 (?raise) ; \ Throw unless the depth is as noted.

1 (variable-of) assert-level ( -- addr ) \ Holds the highest level of assertions that are compiled; at first 1.

internal
variable assertions-open
: .position ( -- ) sourcefilename type ':' emit sourceline# 0 dec.r ':' emit ;
: position ( -- c-addr u ) ['] .position $tmp ;
: .failure ( -- ) .position ."  failed assertion" ;
: .marked-stack ( c-addr u -- ) cr type (.stacks) cr ;
: begin-assertion ( level -- ) assert-level @ > if postpone ( else 1 assertions-open +! then ;
: .stray ( -- ) .position ."  warning: this ) ends no assertion, and comments do not nest" cr ;
: (~~) ( c-addr u -- ) ['] .marked-stack stderr outfile-execute ;
external

: assert0( ( -- ) 0 begin-assertion ; immediate compile-only \ Begin an assertion that is always compiled.
: assert1( ( -- ) 1 begin-assertion ; immediate compile-only \ Begin one that ASSERT-LEVEL 1 and above compile.
: assert2( ( -- ) 2 begin-assertion ; immediate compile-only \ Begin one that ASSERT-LEVEL 2 and above compile.
: assert3( ( -- ) 3 begin-assertion ; immediate compile-only \ Begin one that ASSERT-LEVEL 3 compiles.
synonym assert( assert1( ( -- ) \ ASSERT1(.
: ) ( flag -- ) \ End an assertion, which throws -2 if the flag is zero.
  state @ 0= if ['] .stray stderr outfile-execute exit then
  assertions-open @ 0= abort" this ) ends no assertion, and comments do not nest"
  -1 assertions-open +!
  postpone 0=  ['] .failure $tmp postpone sliteral  postpone (abort") ; immediate
: ~~ ( -- ) position (~~) ; \ Print the place in the source and the stacks, on standard error.
ndcs: position postpone sliteral postpone (~~) ;
