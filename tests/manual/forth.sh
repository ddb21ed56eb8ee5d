echo ': greet ( c-addr u -- ) ." hello " type ;' >library.fth
echo ': main ( -- ) next-arg greet ;' >main.fth
