\ ---- Names. Those defined between BEGIN-BINDINGS and END-BINDINGS are found only in their own letter case.
\ They go into the usual word list, so that the newest definition wins, and gforth's search learns to pass them by.

variable fb-ranges  0 fb-ranges !  \ A list of ( link, end ) cells, each at the start of one file's definitions.

: fb-exact? ( nt -- flag )
  fb-ranges begin @ dup while 2dup dup cell+ @ within if 2drop true exit then repeat nip ;
: fb-matches? ( c-addr u nt -- flag )
  dup fb-exact? if name>string str= else name>string capscompare 0= then ;
: fb-search-on { c-addr u wid -- nt|0 }
  c-addr u wid bucket begin @ dup while c-addr u 2 pick cell+ @ fb-matches? if cell+ @ exit then repeat ;
: fb-find ( c-addr u wid -- nt|0 )
  >r 2dup r@ hash-find dup if dup fb-exact? if
    >r 2dup r@ name>string str= r> swap 0= if drop r> fb-search-on exit then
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
: fb-open-range ( -- )
  align here fb-ranges @ , -1 1 rshift , fb-ranges !  fb-anchor
  fb-search fb-search-slot !  ['] fb-rehash fb-rehash-slot ! ;

variable fb-base  variable fb-warnings

: BEGIN-BINDINGS ( -- )
  base @ fb-base ! decimal  warnings @ fb-warnings ! warnings off  get-current >order  fb-open-range ;
: END-BINDINGS ( -- ) here fb-ranges @ cell+ !  previous  fb-warnings @ warnings !  fb-base @ base ! ;
