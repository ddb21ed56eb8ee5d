\ 12:30:05 is a number of seconds. A number's token serves, so only the recognizer is new.

: two-digits ( c-addr -- n true | false ) 0. rot 2 >number nip nip if drop false else true then ;
: rec-time ( c-addr u -- n translate-cell | translate-none )
  {: text length | seconds :}
  length 8 <> if translate-none exit then
  text 2 + c@ ':' <>  text 5 + c@ ':' <> or if translate-none exit then
  0 to seconds
  9 0 do
    text i + two-digits 0= if translate-none unloop exit then
    seconds 60 * + to seconds
  3 +loop
  seconds translate-cell ;
' rec-time forth-recognizer +stack-bot

: lunch ( -- seconds ) 13:15:00 12:30:00 - ;
00:01:05 .  lunch . cr
