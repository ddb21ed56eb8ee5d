\ Extended characters, in UTF-8.

internal
: continues? ( byte -- flag ) $C0 and $80 = ;
: lead-size ( byte -- u ) dup $C0 >= over $E0 >= +  swap $F0 >= +  1 swap - ;
external

: xc-size ( xchar -- u ) dup $80 u>= over $800 u>= +  swap $10000 u>= +  1 swap - ; \ The bytes that it takes.
: x-size ( xc-addr u1 -- u2 ) if c@ lead-size else drop 0 then ; \ The bytes of a string's first character.
: xchar+ ( xc-addr1 -- xc-addr2 ) dup c@ lead-size + ; \ Step on by a character.
: xchar- ( xc-addr1 -- xc-addr2 ) begin 1- dup c@ continues? 0= until ; \ Step back by a character.
: xc@+ ( xc-addr1 -- xc-addr2 xchar ) \ Fetch a character and step on.
  count dup $80 < if exit then
  dup $C0 $F8 within 0= -77 (?raise)
  dup lead-size >r  $7F r@ rshift and
  r> 1 do  >r count dup continues? 0= -77 (?raise)  $3F and r> 6 lshift or  loop ;
: xc!+ ( xchar xc-addr1 -- xc-addr2 ) \ Store a character and step on.
  over $80 u< if tuck c! 1+ exit then
  over $10FFFF u> -77 (?raise)
  over xc-size {: start size :}
  1 size 1- do  dup $3F and $80 or start i + c!  6 rshift  -1 +loop
  $FF00 size rshift or start c!  start size + ;
: xc!+? ( xchar xc-addr1 u1 -- xc-addr2 u2 flag ) \ Store a character if it fits.
  >r over xc-size r@ u> if nip r> false else r> 2 pick xc-size - >r xc!+ r> true then ;
: xc, ( xchar -- ) here over xc-size allot xc!+ drop ; \ Append a character.
: xemit ( xchar -- ) {: | bytes[ 4 ] :} bytes[ xc!+ bytes[ tuck - type ; \ Print a character.
: xhold ( xchar -- ) {: | bytes[ 4 ] :} bytes[ xc!+ bytes[ tuck - holds ; \ Put a character in front of pictured output.
: xkey ( -- xchar ) \ Wait for a character.
  {: | bytes[ 4 ] :}  key dup bytes[ c!  lead-size 1 ?do key bytes[ i + c! loop  bytes[ xc@+ nip ;
synonym xkey? key? ( -- flag ) \ Is a character waiting?
: +x/string ( xc-addr1 u1 -- xc-addr2 u2 ) 2dup x-size over umin /string ; \ Drop the first character.
: x\string- ( xc-addr u1 -- xc-addr u2 ) dup if over + xchar- over - then ; \ Drop the last character.
: -trailing-garbage ( xc-addr u1 -- xc-addr u2 ) \ Drop an incomplete last character.
  dup begin dup while 1-  2 pick over + c@ continues? 0= until then
  {: start u last :}  start  u if last start last + c@ lead-size + dup u u> if drop last then else 0 then ;
: x-width ( xc-addr u -- n ) \ The columns that a string takes.
  over + >r  0 swap begin dup r@ u< while xc@+ xc-width under+ repeat drop rdrop ;
