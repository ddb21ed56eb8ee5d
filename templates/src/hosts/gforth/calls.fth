\ ---- The words that declare C functions, variables and callbacks.

[DEFINED] abort-string [IF] ' abort-string [ELSE] ' "error [THEN] alias fb-abort-text ( -- addr )

: fb-print-throw ( n -- ) [DEFINED] .error-string [IF] .error-string [ELSE] . [THEN] cr ;
: fb-report-now ( n -- ) ." Error in a callback: " fb-print-throw ;
: fb-report-throw ( n -- ) ['] fb-report-now stderr outfile-execute ;
' fb-report-throw fb-reporter !

: fb-run-callback ( -- ) fb-arguments execute fb-result ;
:noname ( -- ) ['] fb-run-callback fb-try drop  fb-finish 0 (bye) ; >body  \ What C enters,
:noname ( -- ) fb-fault first-throw off throw ; >body                      \ and again after a fault.
fb-abort-text fb-set-entries

variable fb-libraries  \ The libraries, folders and versions of the file being loaded.

: fb-expand-origin ( c-addr1 u1 -- c-addr2 u2 )
  2dup s" $ORIGIN" string-prefix? if 7 /string fb-source-folder 2swap fb-concat then ;
: LIBRARY-PATH ( c-addr u -- ) fb-expand-origin 0 fb-libraries @ fb-add-line ;
: USE-LIBRARY  ( c-addr u -- ) fb-expand-origin 1 fb-libraries @ fb-add-line ;
: LINK-VERSION: ( "version symbols" -- ) source >in @ /string 2 fb-libraries @ fb-add-line  source nip >in ! ;

: fb-import ( symbol# signature# "line" -- ) \ Creates the word that the line starts with, and skips the rest.
  source >in @ /string fb-libraries @ fb-declare  create ,  source nip >in ! ;
: fb-link ( import -- addr ) fb-address dup 0= if -2 throw then ;
: fb-resolve ( import -- addr ) dup @ dup if nip else drop fb-link then ;
: fb-call ( args fnptr import -- result ) rp@ lp@ fb-call-now  fb-pending @ if fb-rethrow then ;
: fb-function ( symbol# signature# "line" -- ) fb-import  does> ( args -- result ) @ dup fb-resolve swap fb-call ;

: C-FUNCTION: ( "name signature" -- )        1 2 fb-function ;
: C-ALIAS:    ( "name symbol signature" -- ) 2 3 fb-function ;
: C-VARIABLE: ( "name symbol" -- )           2 0 fb-import  does> ( -- addr ) @ fb-resolve ;
: C-WEAK:     ( "name symbol" -- )           2 0 fb-import
  does> ( -- addr|0 ) @ dup fb-address swap fb-linked? if exit then  dup 0= if -2 throw then ;
: C-POINTER:  ( "name signature" -- )        0 2 fb-import  does> ( args fnptr -- result ) @ fb-call ;
: C-CALLBACK: ( "name signature" -- )        0 2 fb-import
  does> ( xt -- fnptr ) @ fb-make-callback dup 0= abort" There is no memory for another callback" ;

: new-library-list ( -- ) fb-new-scope fb-libraries ! ;
