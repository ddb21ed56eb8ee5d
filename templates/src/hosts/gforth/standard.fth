\ ---- Words of Forth 2012 that gforth 0.7 lacks.

[UNDEFINED] SYNONYM [IF]
  : SYNONYM ( "new" "old" -- )
    parse-name parse-name find-name dup 0= -13 and throw >r  nextname
    r@ name>int r@ name>comp ['] compile, = if drop alias else interpret/compile: then rdrop ;
[THEN]

[UNDEFINED] BUFFER: [IF] : BUFFER: ( u "name" -- ) create here over allot swap erase ; [THEN]

[UNDEFINED] S>F [IF] : S>F ( n -- ) ( F: -- r ) s>d d>f ; [THEN]

[UNDEFINED] F>S [IF] : F>S ( -- n ) ( F: r -- ) f>d drop ; [THEN]

\ gforth keeps the names of locals in a buffer with room for about a dozen, so they go to a larger one.
\ {: hands its names to gforth's {, which fills every local and knows no buffers. It replaces the {: of
\ older bindings, which came without [:.
[UNDEFINED] {: [UNDEFINED] [: OR  [UNDEFINED] fb-free-names AND [IF]
  create fb-local-names $8000 allot
  variable fb-free-names  fb-local-names fb-free-names !  \ Past the names of the definitions around a quotation.
  : [many-locals] ( -- ) locals-list @ 0= if fb-free-names @ locals-dp ! then ; immediate
  2variable fb-declaration
  : fb-begin-locals ( -- ) s" [many-locals] { " save-mem fb-declaration 2! ;
  : fb-locals+ ( c-addr u -- ) fb-declaration 2@ 2swap append s"  " append fb-declaration 2! ;
  : fb-end-locals ( -- ) s" }" fb-locals+  fb-declaration 2@ over >r evaluate r> free throw ;
  : fb-local-name ( "name" -- c-addr u )
    begin begin parse-name dup 0= while 2drop refill 0= abort" the locals lack their closing :}" repeat
      2dup s" \" str= >r 2dup s" (" str= r> or while find-name name>int execute
    repeat ;
  : fb-last-name? ( c-addr u -- c-addr u false | true )
    2dup s" --" str= if begin 2drop fb-local-name 2dup s" :}" str= until then
    2dup s" :}" str= dup if nip nip then ;
  : fb-reach ( u -- ) \ Touches the locals stack page by page, so that a buffer cannot leap over its guard.
    2048 + 0 do lp@ i - 1- c@ drop 2048 +loop ;
  : fb-buffer-local ( c-addr u "size ]" -- )
    fb-declaration 2@ 2>r  fb-begin-locals  s" W^" fb-locals+ fb-locals+
    [char] ] parse postpone [ evaluate ]  dup 0< -24 and throw  aligned
    dup postpone literal postpone fb-reach  negate compile-lp+!
    0 postpone literal fb-end-locals  2r> fb-declaration 2! ;
  : fb-buffer-name? ( c-addr u -- flag ) dup 1 > -rot + 1- c@ [char] [ = and ;
  : fb-type-name? ( c-addr u -- flag ) 2 = swap dup c@ toupper s" WFDC" rot scan nip 0<> swap 1+ c@
    dup [char] : = swap [char] ^ = or and and ;
  : fb-zero, ( char -- ) \ Compiles the zero for a local whose type begins with char.
    toupper case
      [char] F of 0e postpone fliteral endof
      [char] D of 0 0 postpone 2literal endof
      0 postpone literal
    endcase ;
  : {: ( "args" "|" "others" ":}" -- )
    fb-begin-locals  false >r
    begin fb-local-name fb-last-name? 0= while
      2dup s" |" str= if 2drop rdrop true >r else
      2dup fb-buffer-name? if fb-buffer-local else
        2dup fb-type-name? if over c@ -rot fb-locals+ fb-local-name else [char] W -rot then  fb-locals+
        r@ if fb-zero, else drop then
      then then
    repeat rdrop fb-end-locals ; immediate compile-only
[ELSE]
  [UNDEFINED] [many-locals] [IF] : [many-locals] ( -- ) ; immediate [THEN]
[THEN]

\ A quotation is a definition that the one around it jumps over. What : forgets is kept beneath it on the stack.
[UNDEFINED] [: [IF]
  : fb-keep-names ( -- ) \ The names of the outer definition's locals must outlast those of the quotation.
    locals-list @ if locals-dp @ fb-local-names - $8000 u< if locals-dp @ fb-free-names ! then then ;
  : [: ( -- quotation-sys )
    state @ 0= if 0 :noname exit then
    fb-free-names @ fb-local-names - $6000 > if fb-local-names fb-free-names ! true abort" too many locals" then
    locals-wordlist fb-free-names @ locals-dp @ last @ lastcfa @  fb-keep-names  leave-sp @ >r
    postpone ahead finish-code  -1 :noname
    r> leave-sp !  fb-free-names @ locals-dp !  0 to locals-wordlist ; immediate
  : ;] ( quotation-sys -- xt | )
    postpone ;  swap 0= if exit then
    >r ] postpone unreachable postpone then
    lastcfa ! last ! locals-dp ! fb-free-names ! to locals-wordlist  r> postpone literal ; immediate
[THEN]
