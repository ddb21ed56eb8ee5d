\ "text with spaces" is a string. The recognizer parses on by itself, and brings a token of its own.

: sliteral, ( c-addr u -- ) postpone sliteral ;
:noname ( c-addr u -- c-addr' u ) >z zcount ;
' sliteral,
:noname ( c-addr u -- ) sliteral, postpone sliteral, ;
translate: translate-string

: rec-string ( c-addr u -- c-addr' u' translate-string | translate-none )
  0= if drop translate-none exit then
  dup c@ '"' <>  over source bounds swap within 0= or if drop translate-none exit then
  source drop - 1+ >in !  '"' parse translate-string ;
' rec-string forth-recognizer +stack-bot

: greeting, ( -- ) postpone "good day" ; immediate
: greet ( -- ) greeting, type ", world" type ;
"interpreted text" type cr  greet cr
