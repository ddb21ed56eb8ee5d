\ Definitions that differ from their stack comments. Each line's comment starts what `check` must say of it.

: left ( -- ) 1 ;                                    \ error: left leaves 1 cell here, and its comment says nothing
: lacking ( a -- b ) drop ;                          \ error: lacking leaves nothing here
: short ( a -- b ) + ;                               \ error: + takes 2 cells, and the stack holds 1 cell
: short-and-left ( -- ) 1+ ;                         \ error: 1+ takes 1 cell, and the stack holds nothing
: no-flag ( -- ) if then ;                           \ error: if takes 1 cell
: few-locals ( a -- ) {: a b :} ;                    \ error: {: takes 2 cells, and the stack holds 1 cell
: by-locals {: a b -- sum :} a b ;                   \ error: by-locals leaves 2 cells
: float-left ( -- ) 1e ;                             \ error: float-left leaves 1 float
: cell-for-float ( n -- ) 2 f. drop drop ;           \ error: f. takes 1 float, and the float stack holds nothing: write 2e
: float-for-cell ( -- ) 2e . ;                       \ error: . takes 1 cell, and the stack holds nothing: F>S
: early ( n -- n ) dup if drop exit then ;           \ error: early leaves nothing here
: branches ( flag -- ) if 1 then ;                   \ error: the branches that meet here differ by 1 cell
: two-slips ( f f -- ) >r if 1 then r> if 2 then ;   \ error: the branches
: choice ( n -- ) case 1 of 5 endof endcase ;        \ error: choice leaves 1 cell
: grows ( n -- ) 0 ?do i loop ;                      \ error: each round of this loop leaves 1 cell more
: shrinks ( n -- ) begin dup while 1- . repeat ;     \ error: each round of this loop takes 1 cell more
: endless ( -- ) begin key again ;                   \ error: each round of this loop leaves
: tested ( x -- ) ?dup if then ;                     \ error: the branches
: caught ( -- ) ['] key catch throw ;                \ error: caught leaves 1 cell
: quoted ( -- xt ) [: ( n -- ) ;] ;                  \ error: :NONAME leaves 1 cell
: again? ( n -- n ) dup if 1- recurse 1 then ;       \ error: the branches
: one-path ( xt f -- ) if execute else drop 1 then ; \ error: one-path leaves 1 cell
: in-loop ( -- ) 9 0 do i if exit then loop ;        \ error: this leaves the word from inside a DO loop

\ A word that is wrong is not held against its callers.
: caller ( -- ) left short lacking ;

\ A word without a comment has the effect of its code, and a deferred one that of its comment.
: pair 1 2 ;
defer hook ( n -- )
: use-pair ( -- ) pair hook ;                        \ error: use-pair leaves 1 cell

: array ( n "name" -- ) create cells allot does> ( i -- addr ) swap cells + ;
8 array marks
: mark ( -- ) marks @ drop ;                         \ error: marks takes 1 cell
: table create does> ( i -- x ) swap drop + @ ;      \ error: + takes 2 cells

: unless postpone 0= postpone if ; immediate
: macro ( flag -- ) unless 1 then ;                  \ error: the branches

vocabulary inner  also inner definitions
: pair ( -- n ) 1 ;
: inside ( -- ) pair drop ;
previous definitions
: outside ( -- ) pair drop ;                         \ error: outside leaves 1 cell

cell 8 = [if] : wide ( -- ) 1 ;                      \ error: wide leaves
[else] : wide no-such-word ; [then]

1 +                                                  \ error: + takes 2 cells, and the stack holds 1 cell

: same? ( a n b m -- ) compare 0= ;                      \ error: same? leaves 1 cell
: two-names ( -- addr ) 1 2 3 2 pointer-array ;          \ error: two-names leaves 2 cells
: twice ( i*x xt -- j*x ) dup >r execute r> execute ;
: two-more ( n -- n' ) ['] 1+ twice ;
: two-less ( n n -- n ) ['] drop twice ;                 \ error: two-less leaves nothing
: scaled {: n -- :} ( F: r -- r' ) n s>f f* ;
: uncounted ( -- addr ) z" a" z" b" pointer-array ;      \ error: pointer-array needs a count
: leaky ( addr -- ) 4 0 do i loop free throw ;           \ error: each round of this loop leaves 1 cell more
: guarded ( f -- x ) if 5 true else false then 0= -13 and throw ;
