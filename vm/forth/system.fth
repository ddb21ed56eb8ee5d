\ The script's arguments, keys, and the rest of VFX's words for C.

: quit ( -- ) -56 throw ; \ Stop what is running, and read from the terminal.

variable argc ( -- addr ) \ Holds the count of arguments, the program's name included.
variable argv ( -- addr ) \ Holds the address of their C strings' addresses.
: arg ( u -- c-addr u ) dup argc @ u< if cells argv @ + @ zcount else drop 0 0 then ; \ An argument, or 0 0.
: shift-args ( -- ) argc @ 1 > if argv @ dup @ swap cell+ dup argv ! !  -1 argc +! then ; \ Remove argument 1.
: next-arg ( -- c-addr u ) 1 arg shift-args ; \ Take the next argument, or 0 0.

: emit? ( -- flag ) true ; \ Can output go on?
synonym ekey? key? ( -- flag ) \ Is a key waiting?
$1000000 constant k-shift-mask ( -- x ) \ Shift was held.
$2000000 constant k-alt-mask ( -- x ) \ Alt was held.
$4000000 constant k-ctrl-mask ( -- x ) \ Ctrl was held.
\ A key's low byte is the letter that ends its escape sequence, or the number before a closing tilde.
$80000041 constant k-up ( -- x ) \ The up arrow.
$80000042 constant k-down ( -- x ) \ The down arrow.
$80000043 constant k-right ( -- x ) \ The right arrow.
$80000044 constant k-left ( -- x ) \ The left arrow.
$80000046 constant k-end ( -- x ) \ End.
$80000048 constant k-home ( -- x ) \ Home.
$80000002 constant k-insert ( -- x ) \ Insert.
$80000003 constant k-delete ( -- x ) \ Delete.
$80000005 constant k-prior ( -- x ) \ Page Up.
$80000006 constant k-next ( -- x ) \ Page Down.
$80000050 constant k-f1 ( -- x ) \ F1.
$80000051 constant k-f2 ( -- x ) \ F2.
$80000052 constant k-f3 ( -- x ) \ F3.
$80000053 constant k-f4 ( -- x ) \ F4.
$8000000F constant k-f5 ( -- x ) \ F5.
$80000011 constant k-f6 ( -- x ) \ F6.
$80000012 constant k-f7 ( -- x ) \ F7.
$80000013 constant k-f8 ( -- x ) \ F8.
$80000014 constant k-f9 ( -- x ) \ F9.
$80000015 constant k-f10 ( -- x ) \ F10.
$80000017 constant k-f11 ( -- x ) \ F11.
$80000018 constant k-f12 ( -- x ) \ F12.

internal
: key-number ( -- u char ) 0 begin key dup '0' ':' within while '0' - swap 10 * + repeat ;
: tilde-key ( u1 -- u2 ) case 1 of 'H' endof 4 of 'F' endof dup 11 15 within if 69 + then 0 endcase ;
: escape-sequence ( -- x )
  key-number dup ';' = if drop key-number swap 1- 7 and 24 lshift else 0 then
  >r dup '~' = if drop tilde-key else nip then  r> or $80000000 or ;
external

: ekey ( -- x ) \ Wait for a character or a special key.
  xkey dup 27 = if key? if key dup '[' = swap 'O' = or if drop escape-sequence then then then ;
: ekey>char ( x -- x false | char true ) dup 128 u< ; \ Is it an ASCII character?
: ekey>xchar ( x -- x false | xchar true ) dup $110000 u< ; \ Is it a character?
: ekey>fkey ( x -- x flag ) dup $80000000 and 0<> ; \ Is it a special key?

(types) types ( -- ) \ The vocabulary of EXTERN:'s types. A new one is a colon definition of older ones.
1 value externredefs? ( -- x ) \ For VFX's source; a later import always hides an earlier one.
: incurrent ( -- ) ; \ For VFX's source; imports always go to the current list.
: inexternals ( -- ) ; \ For VFX's source; as InCurrent.
: #badlibs ( -- u ) false (bad-libraries) ; \ How many declared libraries cannot be opened.
: .badlibs ( -- ) true (bad-libraries) drop ; \ Print them.
: #badexterns ( -- u ) false (bad-externs) ; \ How many imports have no symbol.
: .badexterns ( -- ) true (bad-externs) drop ; \ Print them.
: set-callback ( xt callback -- ) cell+ ! ; \ Set the action of what CALLBACK, made.
: callback: ( #in #out "name" -- ) callback, create , does> @ @ ; \ Define a word that gives a callback's address.
: to-callback ( xt "name" -- ) ' >body @ set-callback ; \ Set the action of a CALLBACK: word.
ndcs: ' >body @ lit, postpone set-callback ;
: cb: ( xt #in "name" -- ) 1 callback, tuck set-callback @ constant ; \ Define a callback with one result.
: callproc: ( #in #out "name" -- ) callback, dup @ constant :noname swap set-callback ; \ Define one by the code up to ;.
