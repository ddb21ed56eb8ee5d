\ ---- The words that declare C functions, variables and callbacks.

[DEFINED] abort-string [IF] ' abort-string [ELSE] ' "error [THEN] alias fb-abort-text ( -- addr )

: fb-print-throw ( n -- ) [DEFINED] .error-string [IF] .error-string [ELSE] . [THEN] cr ;
: fb-report-now ( n -- ) ." Error in a callback: " fb-print-throw ;
: fb-report-throw ( n -- ) ['] fb-report-now stderr outfile-execute ;
' fb-report-throw fb-reporter !

: fb-run-callback ( -- ) fb-arguments execute fb-result ;
:noname ( -- ) ['] fb-run-callback fb-try drop  fb-finish 0 (bye) ; >body  \ What C enters,
:noname ( -- ) fb-fault first-throw off throw ; >body                      \ and again after a fault.
fb-set-entries

variable fb-libraries  \ The address of the list of libraries of the file being loaded.

: fb-expand-origin ( c-addr u -- z-addr )
  2dup s" $ORIGIN" string-prefix? if 7 /string fb-source-folder 2swap fb-concat then >Z ;
: LIBRARY-PATH ( c-addr u -- ) fb-expand-origin fb-libraries @ swap 1 fb-add-library ;
: USE-LIBRARY  ( c-addr u -- ) fb-expand-origin fb-libraries @ swap 0 fb-add-library ;

: fb-import ( symbol# signature# "line" -- ) \ Creates the word that the line starts with, and skips the rest.
  source >in @ /string fb-libraries @ fb-declare  create ,  source nip >in ! ;
: fb-link ( import -- addr ) fb-address dup 0= if fb-last-message fb-abort-text ! -2 throw then ;
: fb-resolve ( import -- addr ) dup @ dup if nip else drop fb-link then ;
: fb-call ( args fnptr import -- result ) rp@ lp@ fb-call-now  fb-pending @ if fb-rethrow then ;
: fb-function ( symbol# signature# "line" -- ) fb-import  does> ( args -- result ) @ dup fb-resolve swap fb-call ;

: C-FUNCTION: ( "name signature" -- )        1 2 fb-function ;
: C-ALIAS:    ( "name symbol signature" -- ) 2 3 fb-function ;
: C-VARIABLE: ( "name symbol" -- )           2 0 fb-import  does> ( -- addr ) @ fb-resolve ;
: C-POINTER:  ( "name signature" -- )        0 2 fb-import  does> ( args fnptr -- result ) @ fb-call ;
: C-CALLBACK: ( "name signature" -- )        0 2 fb-import
  does> ( xt -- fnptr ) @ fb-make-callback dup 0= abort" There is no memory for another callback" ;

: new-library-list ( -- ) 1 cells allocate throw dup off fb-libraries ! ;
