\ A package that brings its words and its literals together, and takes both away again.
\ With it, 3/4 is a fraction, and * and . work on fractions.

wordlist constant fraction-words

: natural ( c-addr u -- n true | false )
  dup 0= if 2drop false exit then  0. 2swap >number nip nip if drop false else true then ;
: rec-fraction ( c-addr u -- n d translate-dcell | translate-none )
  2dup '/' scan {: text length rest left :}
  left 0= if translate-none exit then
  text length left - natural 0= if translate-none exit then
  rest left 1 /string natural if translate-dcell else drop translate-none then ;

get-current  fraction-words set-current
: * ( n1 d1 n2 d2 -- n d ) rot * >r * r> ;
: . ( n d -- ) swap 0 .r ." /" . ;
set-current

: +fractions ( -- ) fraction-words +order  ['] rec-fraction forth-recognizer +stack-bot ;
: -fractions ( -- ) fraction-words -order  ['] rec-fraction forth-recognizer -stack ;

+fractions  3/4 5/7 * .  -fractions
3 4 * .  s" 3/4" ' evaluate catch . 2drop cr
