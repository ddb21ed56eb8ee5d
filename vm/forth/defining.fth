\ Defining and compiling words.

(forth) forth ( -- ) \ Put the system's word list on top of the search order.
synonym externals forth ( -- ) \ FORTH; VFX keeps its imports in a list of this name.

: >body ( xt -- addr ) (?xt) dup cell+ @  dup if nip else drop (spare-body) then ; \ A word's data; two spare cells if it has none.
: defer@ ( xt1 -- xt2 ) (deferred) @ ; \ The action of a deferred word.
: defer! ( xt2 xt1 -- ) (deferred) ! ; \ Set the action of a deferred word.
: perform ( i*x addr -- j*x ) @ execute ; \ Run the xt in a cell.
synonym latestxt latest-xt ( -- xt ) \ LATEST-XT.
: $create ( c-addr -- ) count ($create) ; \ CREATE, with the name as a counted string.
: 2literal ( d -- ) 2lit, ; immediate compile-only \ Compile two cells.
: fliteral ( F: r -- ) flit, ; immediate compile-only \ Compile a float.
: ?exit ( flag -- ) ]] if exit then [[ ; immediate compile-only \ Return unless the flag is zero.
: buffer: ( u "name" -- ) dup 0< -8 (?raise)  create here over allot swap erase ; \ Define u bytes.
: 2variable ( "name" -- ) create 0 , 0 , ; \ Define a pair of cells.
: fvariable ( "name" -- ) variable ; \ Define a float in memory.
: 2constant ( x1 x2 "name" -- ) create 2, does> 2@ ; \ Define a word that gives a pair.
: 2value ( x1 x2 "name" -- ) 2constant ['] 2! set-to ; \ Define a pair that TO changes.
: fvalue ( "name" -- ) ( F: r -- ) create f, ['] f! set-to does> f@ ; \ Define a float that TO changes.

internal
: body, ( xt -- ) >body lit, ;
external
