\ Habits of gforth's that are not the default here, since each could hide a mistake or mislead a program.
base @ decimal

\ A program that asks which Forth this is takes its branch for gforth.
\ It may also add answers of its own.
vocabulary environment
also environment get-order over constant environment-wordlist set-order previous
: environment? ( c-addr u -- false | i*x true )
  2dup environment-wordlist search-wordlist if nip nip execute true exit then
  2dup s" gforth" capscompare 0= if 2drop s" 0.7.3" true exit then
  2dup s" os-class" capscompare 0= if 2drop s" unix" true exit then
  environment? ;

\ 12.34 is the double 1234, and DPL tells where its point was.
: rec-pointed ( c-addr u -- d translate-dcell | translate-none )
  s>number? dpl @ 0>= and if translate-dcell else 2drop translate-none then ;
' rec-pointed forth-recognizer +stack-bot

base !
