\ Sound Forth in which the checker cannot follow everything. It must say nothing.

: maybe ( n -- x true | false ) dup if true else drop false then ;
: use-maybe ( n -- ) maybe if . then ;
: same-test ( flag -- ) dup if 1 swap then if drop then ;
: pushed-flag ( n -- ) if 1 2 true else false then if 2drop exit then ;
: digits ( u -- ) 0 swap begin 10 /mod rot 1+ swap dup 0= until drop 0 ?do . loop ;
: three ( -- a b c ) 3 0 do i loop ;
: copied ( x -- ) ?dup drop ;
: nonzero ( x -- ) ?dup 0= if exit then . ;
: peeks ( -- ) dup . ;
: runs ( xt -- n ) execute ;
: leaves-caller ( flag -- ) if r> drop then ;
: left ( n -- ) dup leaves-caller drop ;
: fail ( -- ) ." no" abort ;
: checked ( n -- n ) dup 0< if drop fail then ;
variable code
: rethrown ( n -- n ) dup 0< if drop code @ throw then ;
: forever ( -- n ) begin key if 1 exit then 0 until ;
: cleared ( -- ) begin depth while drop repeat ;
: old-floats ( x y -- z ) f* ;
: strings ( str -- ) type ;
: doubles ( d1 d2 -- d ) d+ ;
: four ( a b c d -- ) 2drop 2drop ;
: all-cases ( flag -- n ) case 0 of 5 endof -1 of 6 endof endcase ;
: no-other ( n -- n ) case 0 of 5 endof abort" no" endcase ;
: enough? ( -- flag ) depth 0> ;
: if-enough ( n -- ) enough? if drop then ;
: complex ( z1 z2 -- z1 ) fdrop fdrop ;
: links ( <a b> -- ) 2drop ;
: told ( n -- prints the number ) . ;
: described ( n -- = Print it ) . ;
: parsing ( name -- ) parse-name type ;
: compiled ( a b -- c ) postpone + ; immediate
: run-time ( a -- b ) ; immediate

\ Words that read the source.
: (* begin parse-name dup 0= if 2drop refill 0= else s" *)" str= then until ; immediate
(* not Forth : at ( all
   nor this *)
: named: >in @ create >in ! parse-name 2drop 0 , does> @ ;
named: first
: use-first ( -- n ) first ;
variable wanted
: some: wanted @ if create else variable then ;
some: second
: use-second second ;
some: count
: use-count ( -- addr ) count ;
: note: wanted @ if source type then  source nip >in ! ;
note: not code ] at all
s" no-such-word" ' evaluate catch drop
defer definer  ' create is definer
definer third
: use-third third ;

wanted @ [if] : fourth other-system's-word ; [else] : fourth ; [then]
[defined] fourth [if] fourth [else] no-such-word [then]
: use-fourth ( -- ) fourth ;

hex : big ( -- n ) FF ; decimal
: sized ( -- n ) [ 3 cells ] literal ;
begin-structure point  field: x  field: y  end-structure
: y@ ( point -- n ) y @ ;
ENUM<< colours
  red
  1 4 LSHIFT green
>>
: colour ( -- n ) green ;

\ A case that cannot happen, beside those that cannot be followed.
defer anything
: chosen ( n -- x ) case 0 of anything endof 1 of anything endof endcase ;
: guarded ( n -- x ) 1+ case 0 of 5 endof abort" no such case" endcase ;
: ?leave ( flag -- ) if r> drop then ;
: report ( n -- ) dup 0< ?leave ." positive" ;
: reports 5 report . ;  reports
marker gone  : remover gone s" 1 drop" evaluate ;  remover
: z/i ( z -- z/i ) fswap fnegate ;

variable verbose
: testing ( -- ) source verbose @ if dup >r type cr r> >in ! else >in ! drop then ;
testing defining words: : ; constant
5 constant five  five drop

\ After these, any name may have a meaning.
: rec-anything ( c-addr u -- n token ) 2drop 0 translate-cell ;
' rec-anything forth-recognizer +stack-bot
: recognized 12:30 ;
bye
The program ends before this line.
