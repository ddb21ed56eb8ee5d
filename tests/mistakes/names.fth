\ Names and structures that the system would refuse.

: typo ( n -- ) dupp drop drop ;        \ error: undefined word dupp
: twice ( n -- ) dupp ;                 \ error: undefined word dupp
: ticked ( -- xt ) ['] absent ;         \ error: undefined word absent
: stored ( n -- ) to nowhere ;          \ error: undefined word nowhere
: early later ;                         \ error: undefined word later
: later ;
: uses-later later ;
: open if ;                             \ error: unbalanced control structure
: after-open ( -- ) open 1 2 3 ;
: unended ( -- ) 1 drop
: next-one ( -- n ) 1 ;                 \ error: this begins inside unended
: goes-on ( -- ) next-one ;             \ error: goes-on leaves 1 cell
marker undo  : gone ;  undo
: needs-gone gone ;                     \ error: undefined word gone
s" : made ( -- n ) 1 ;" evaluate
: needs-made ( -- ) made ;              \ error: needs-made leaves
z" for a while" constant name           \ warning: this keeps a string
: fine ;  then                          \ error: then works only inside a definition
require absent.fth                      \ error: cannot read absent.fth
what-it-would-define
