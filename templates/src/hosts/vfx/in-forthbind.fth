\ ---- forthbind's own Forth has the memory and string words, and guards its calls and callbacks itself.

: [extern] ( "name" -- ) ' COMPILE, ; IMMEDIATE
: [symbol] ( "name" -- ) ' COMPILE, ; IMMEDIATE
: [weak] ( "name" -- ) ' POSTPONE LITERAL POSTPONE func-loaded? ; IMMEDIATE
: fb-adapt ( args xt adapter #in #out -- result ) 2DROP EXECUTE ;
: need-float-places ( n -- ) DROP ;
: need-float-imports ( -- ) ;
: search-library-path ( c-addr u -- ) 2DROP ;
