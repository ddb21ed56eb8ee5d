\ gforth's everyday words. Where gforth 0.7.3 has the word, the results are its own.

\ Numbers.
t{ '1 '' 'é 'a' .5e .1E1 -.5e f+ f+ f>s --> 49 39 233 97 1 }t
t{ throws` 'ab` throws` .e` throws` 1.5` --> -13 -13 -13 }t
t{ s" 42" s>number? dpl @  s" -$10" s>number?  s" 12.34" s>number? dpl @ --> 42. true -1 -16. true 1234. true 2 }t
t{ s" 12x" s>number? nip nip  s" " s>number? nip nip  s" .5" s>number? nip nip --> false false false }t
t{ c" 7" number?  c" 1.25" number?  c" x" number? nip  c" 8" number  throws` c" x" number` --> 7 -1 125. 3 0 8. -2 }t
t{ '7' digit?  'a' digit?  0. s"  12 " drop convert c@ --> 7 true false 12. bl }t
t{ <<# 12. #s 2drop  <<# 34. #s #> is` 34` #>>  0. #> is` 12` #>>  throws` #>>` --> true true -17 }t
t{ 123.456e 7 2 1 f>str-rdp is`  123.46`  123456789e 7 2 1 f>str-rdp is` 1.235E8` --> true true }t
t{ 0.009e 6 2 1 f>str-rdp is` 9.0E-3`  0.5e 3 2 1 f>str-rdp is` .50`  1e100 3 0 1 f>str-rdp is` ***` --> true true true }t
t{ 12.5e 5 0 1 f>str-rdp is`   12.`  -inf 6 2 1 f>str-rdp is` -inf  `  throws` 1e -1 0 0 f>str-rdp` --> true true -24 }t
t{ 0.1e f>string is` 0.1`  1e300 f>string >float 1e300 f=  2.5e (f.) is` 2.5` --> true true true true }t
t{ 255 ' . 16 ' base-execute $tmp is` FF `  base @ --> true 10 }t

\ Cells and floats.
create bytes -2 ,
t{ bytes sl@ bytes ul@ bytes sw@ nil -5 sgn 9 log2 -1 2 u/ --> -2 $FFFFFFFE -2 0 -1 3 -1 1 rshift }t
: aside 1e 2e f>r f>s fr@ f>s fr> f>s ;
: parked 3e f>l 4 >l @local0 lp+ f@local0 lp+ f>s ;
t{ aside parked 1e 2e 3e 2 fpick f>s fclearstack --> 1 2 2 4 3 1 }t
t{ cputime d+ 0. d> --> true }t

\ Names.
: factorial recursive dup 1 > if dup 1- factorial * then ;
s" seven" nextname 7 constant  s" eight" nextname : 8 ;  noname 9 value latestxt constant nine
t{ 5 factorial seven eight nine execute nine >name latest name>string is` nine` --> 120 7 8 9 0 true }t
synonym twin dup  ' dup alias same
t{ ' twin >name name>string is` twin`  ' df@ >name name>string is` df@`  1 ' twin execute --> true true 1 1 }t
t{ ' same ' dup =  s" twin" find-name name>int ' twin =  s" if" find-name name>int 0<>  5 >name --> true true true 0 }t
t{ ' dup >body 0<>  ' dup >body ' twin >body =  ' dup >body ' drop >body =  ' factorial >body @ --> true true false 0 }t
t{ ' seven >body body> --> ' seven }t
table constant exact  get-current exact set-current  1 constant Ab  2 constant aB  set-current
t{ s" Ab" exact search-wordlist drop execute  s" ab" exact search-wordlist --> 1 0 }t
t{ s" ten" 10 -rot ' constant execute-parsing  ten --> 10 }t
t{ sourcefilename basename is` gforth-words.fth`  sourceline# --> true 37 }t

\ Compiling.
: folded [ 2 3 + ]l ;
: pair ( x1 x2 "name" -- ) ( F: r -- ) 2 1 const-does> f>s + * ;  3 4 5e pair twenty-seven
create squares 0 , 1 , 4 , does> swap th @ ;
:noname 1 ; :noname 2 postpone literal ; interpret/compile: both-ways  : compiled both-ways ;
t{ folded twenty-seven 2 squares both-ways compiled --> 5 27 4 1 2 }t
: checked assert( dup 0> ) assert3( 0 ) ;
t{ 1 checked  throws` 0 checked`  throws` : stray ( a ( b ) ) ;` --> 1 -2 -2 }t
: typed { d: d w^ cell-at f^ float-at c: c } d 1. d+ to d  d cell-at @ float-at f@ f>s c ;
: scoped 1 { a } assume-live scope 2 { a } a endscope a ;
t{ 5. 6 7e 8 typed scoped --> 6. 6 7 8 2 1 }t

\ Control structures.
: unless-zero ?dup-if 1+ else 9 then ;
: limits 7 5 do i' loop ;
: down 0 9 -do i 3 -loop  5 5 -do i 1 -loop  2 for i next ;
: collatz ( n -- steps ) 0 swap case  dup 1 = ?of drop endof  1 under+  dup 1 and ?of 3 * 1+ contof  2/ next-case ;
t{ 4 unless-zero 0 unless-zero limits down 6 collatz --> 5 9 7 7 9 6 3 2 1 0 8 }t
t{ 3 0 [do] [i]
   [loop]  0 0 [?do] 1 0 [do] 5 [loop] [loop]  0 [if] 6 [endif] --> 0 1 2 }t

\ Errors.
s" too cold" exception constant cold  s" too hot" exception constant hot
t{ cold hot - cold -4095 -255 within --> 1 true }t
: handled {: n | F: r buffer[ 8 ] :} try  1 +to n  2e to r  3 buffer[ !  n 5 > -7 and throw  0 iferror then endtry
  n r f>s buffer[ @ ;
t{ 1 handled  9 handled --> 0 2 2 3 -7 10 2 3 }t
variable cleaned
: restored try 1 swap / drop 0 0 restore 1 cleaned +! endtry ;
: nested {: n :} try  try n throw endtry-iferror 1+ dup to n throw then  0  endtry-iferror n then ;
t{ 1 restored 0 restored nip cleaned @  0 nested  4 nested --> 0 0 -10 2 0 5 5 }t
t{ throws` : a try exit restore endtry ;` throws` : b try endtry ;` throws` : c 1 0 do try leave restore endtry loop ;`
   throws` : d try ;` throws` : e iferror ;` --> -22 -22 -22 -22 -22 }t

\ Structures of both kinds.
struct
  char% field tag  cell% 2* field halves  char% 3 * field tail
end-struct record%
record%  sfloat% field more  end-struct longer%
struct record% field inside end-struct holder%
struct record% 2* field several end-struct holders%
t{ record% 0 halves 0 tail longer% 0 more holder% holders% --> 8 32 8 24 8 40 32 8 32 8 64 }t
t{ 1 allot record% %allot 7 and  here 0 <> --> 0 true }t
struct packed%  1 field first  record% %size field second  end-struct
struct packed%  2 field first  end-struct
t{ packed%  0 second  0 4 field plain 5 field next-plain  0 next-plain --> 2 1 9 4 }t

\ Strings.
variable text  variable texts  variable pile
t{ text $@  s" cd" text $!  s" ab" text 0 $ins  text $@ text $+!  '!' text c$+!  text $@ is` abcdabcd!` --> 0 0 true }t
t{ text 2 4 $del  text $@ is` abcd!`  text $@ 1 /string text $!  text $@ drop zcount is` bcd!`  text $free text @ --> true true 0 }t
t{ s" ab" s" c" s+ s" d" append 2dup is` abcd` -rot drop free  s" a,b" ',' $split is` b` -rot is` a` --> true 0 true true }t
t{ s" x" texts $+[]!  s" z" 2 texts $[]!  texts $[]#  2 texts $[]@ is` z`  1 texts $[]@  texts $[]free --> 3 true 0 0 }t
t{ 1 pile >stack 2 pile >stack  pile stack> pile stack>  throws` pile stack>` --> 2 1 -4 }t
t{ here s" abc" string, count is` abc`  align here ," de" count is` de`  z" f" cstring>sstring is` f` --> true true true }t
t{ 'é' pad u8!+ pad -  pad u8@+ nip  '€' u8len --> 2 233 3 }t
t{ newline drop c@  s" ab" s" AB" capscompare  s" a" s" b" str< --> 10 0 true }t

\ The new words give way to a program's and to C's, wherever those are in the search order.
vocabulary mine  also mine definitions  : name 11 ;  also forth definitions
t{ name --> 11 }t  previous previous
enum<< direction PREV NEXT LAST >>
t{ NEXT LAST --> 1 2 }t

\ The system's words are read late, in the middle of anything, and still mean what they did.
marker unchanged
: bounds 0 ;  : /string 0 ;  ' rec-name 1 forth-recognizer set-recs
hex create row  seven ,  s" abc" seven safe/string nip ,  ' construct drop ' join drop  eight ,  decimal
t{ row @ row cell+ @ row cell+ cell+ @ --> seven false eight }t
unchanged
t{ s" abc" 1 safe/string is` bc`  throws` pad join` --> true -2 }t

\ A program may skip the rest of its file.
: rest begin refill 0= until ;
rest
not even this last line is read
