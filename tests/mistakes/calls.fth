\ Mistakes in calls of C.

C-INCLUDE calls.h

: tick ( data -- flag ) drop 0 ;
: untidy ( data -- ) drop ;
: good ( -- ) 10 ['] tick >tick_fn ['] tick every ;
: bare ( -- ) 10 ['] tick 0 every ;                     \ error: every needs a C function pointer, and gets the xt of tick
: by-macro ( -- ) ['] tick each_second ;                \ error: each_second needs a C function pointer
: start {: action -- :} 10 action 0 every ;
: by-own-word ( -- ) ['] tick start ;                   \ error: start needs a C function pointer
: in-field ( clock -- ) ['] tick swap clock.tick! ;     \ error: clock.tick! needs a C function pointer
' untidy >tick_fn drop                                  \ error: untidy takes 1 cell and leaves nothing, but >tick_fn needs
: by-letters ( -- p ) [: 1e ;] >callback(--i) ;         \ error: :NONAME takes nothing and leaves 1 float

: said ( -- ) 0 z" %d%% of %.*f" 1 2 3e say(nnr) drop ;
: few ( -- ) 0 z" %s %d" z" x" say(n) drop ;            \ error: the format "%s %d" asks for (nn), and say(n) passes (n)
: none ( -- ) 0 z" %s" say drop ;                       \ error: the format "%s" asks for (n), and say passes no more
: cell-for-float ( -- ) z" %f" 1 warn(n) drop ;         \ error: the format "%f" asks for (r)
: heard ( addr -- ) z" %lf" swap hear(n) drop ;
0 z" %g" 1 say(n) drop                                  \ error: the format "%g"

: joined ( -- z ) z" a" z" b" 0 join(nn) ;
: unended ( -- z ) z" a" z" b" join(n) ;                \ error: the arguments of join(n) must end in a null pointer
: dated ( -- ) old ;                                    \ warning: old is deprecated: use every
: positive ( n -- n ) dup 0< if drop z" no" die then ;
: null ( -- ) 0 die ;                                   \ warning: die gets 0
: rooted ( -- ) 2 root f. ;                             \ error: root takes 1 float

: loaded? ( -- flag ) clear 0<> ;
: cleared 1 clear ;                                     \ warning: clear only gives a function's pointer
2 clear                                                 \ warning: clear only gives
