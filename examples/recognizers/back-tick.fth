\ `name is the word's execution token, whether interpreted or compiled. This one uses the RfD's names.

: rec-tick ( c-addr u -- xt rectype-num | rectype-null )
  2dup s" `" string-prefix? 0= if 2drop rectype-null exit then
  1 /string find-name dup if name>interpret rectype-num else drop rectype-null then ;
' rec-tick forth-recognizer +stack-bot

: twice ( x xt -- x' ) dup >r execute r> execute ;
: quadruple ( n -- n' ) `2* twice ;
5 `1+ twice .  5 quadruple . cr
