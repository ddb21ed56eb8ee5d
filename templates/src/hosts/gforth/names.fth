\ ---- Names. Those defined between BEGIN-BINDINGS and END-BINDINGS are found only in their own letter case.
\ They go into the usual word list, so that the newest definition wins, and gforth's search learns to pass them by.

variable fb-ranges  0 fb-ranges !  \ A list of ( link, end, id ) cells, each at the start of one file's definitions.
-1 1 rshift constant fb-open        \ The end of a file that is still loading, or that failed to.
variable fb-hiding  fb-hiding off  \ Whether a later prelude is loading, which must see only gforth's own words.

: fb-exact? ( nt -- flag )
  fb-ranges begin @ dup while 2dup dup cell+ @ within if 2drop true exit then repeat nip ;
: fb-matches? ( c-addr u nt -- flag )
  dup fb-exact? if name>string str= fb-hiding @ 0= and else name>string capscompare 0= then ;
: fb-search-on { c-addr u wid -- nt|0 }
  c-addr u wid bucket begin @ dup while c-addr u 2 pick cell+ @ fb-matches? if cell+ @ exit then repeat ;
here constant fb-lowest  \ No import lies below this address.
: fb-find ( c-addr u wid -- nt|0 )
  >r 2dup r@ hash-find dup fb-lowest u> if dup fb-exact? if
    >r 2dup r@ name>string str= fb-hiding @ 0= and r> swap 0= if drop r> fb-search-on exit then
  then then nip nip rdrop ;

[DEFINED] >hmextra [IF]
  :noname ( c-addr u wid -- translation ) fb-find nt>rec ;  hashsearch-map >hmextra  hashvoc-table cell+
[ELSE]
  ' fb-find  hashsearch-map find-method  hashsearch-map rehash-method
[THEN]
constant fb-rehash-slot  constant fb-search-slot  constant fb-search
fb-search-slot @ constant fb-old-search
fb-rehash-slot @ constant fb-old-rehash

\ A marker rehashes. If it removes the last range it removes this code too, so gforth's own must be put back.
: fb-rehash ( wid -- )
  fb-old-rehash execute
  begin forth-wordlist wordlist-id @ fb-ranges @ u< while fb-ranges @ @ fb-ranges ! repeat
  fb-ranges @ 0= if fb-old-search fb-search-slot !  fb-old-rehash fb-rehash-slot ! then ;

: fb-anchor ( -- ) \ Defines a word that tells whether a marker has removed this range.
  get-current forth-wordlist set-current  s" fb-range" nextname create  set-current ;
: fb-open-range ( id -- )
  align here fb-ranges @ , fb-open , swap , fb-ranges !  fb-anchor
  fb-search fb-search-slot !  ['] fb-rehash fb-rehash-slot ! ;

: fb-too-large-again? ( id -- flag ) \ Is this file loaded already, with no room left for a second copy?
  fb-ranges begin @ dup while
    2dup 2 cells + @ =  over cell+ @ fb-open <> and if nip dup cell+ @ swap - unused > exit then
  repeat nip ;
: fb-reserve-names ( u -- ) \ The hash table grows quickest while it is nearly empty.
  begin dup hashpop @ + hashlen > while hashdouble repeat drop ;

variable fb-base  variable fb-warnings  variable fb-order

: fb-save-order ( -- ) get-order dup 1+ cells allocate throw dup fb-order !  over 1+ cells bounds do i ! cell +loop ;
: fb-restore-order ( -- )
  fb-order @ dup dup @ cells + do i @ cell negate +loop set-order  fb-order @ free throw ;
: fb-narrow-order ( -- ) \ No vocabulary of the program's may hide Forth's words, and a short order is searched faster.
  fb-save-order  forth-wordlist 1 set-order  get-current forth-wordlist <> if get-current >order then ;

: BEGIN-BINDINGS ( names id -- ) \ About how many names the file defines, and a hash of its text.
  dup fb-too-large-again? if 2drop begin refill 0= until source nip >in ! exit then
  base @ fb-base ! decimal  warnings @ fb-warnings ! warnings off
  fb-narrow-order  fb-open-range fb-reserve-names ;
: END-BINDINGS ( -- ) here fb-ranges @ cell+ !  fb-restore-order  fb-warnings @ warnings !  fb-base @ base ! ;
