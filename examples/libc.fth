\ The C library: qsort with a Forth comparison, stat with errno, and snprintf.
\
\   forthbind import stdio.h stdlib.h string.h sys/stat.h --variadic 'snprintf(nnr)' -o libc-bindings.fth
\   forthbind run libc-bindings.fth examples/libc.fth

: by-text ( addr1 addr2 -- n ) SWAP @ SWAP @ strcmp ;

: sort-demo ( -- )
  Z" pear" Z" apple" Z" quince" Z" fig" 4 pointer-array {: fruit :}
  fruit 4 1 CELLS ['] by-text >__compar_fn_t qsort
  4 0 DO fruit I CELLS + @ .z SPACE LOOP CR
  fruit FREE THROW ;

/stat allocate-zeroed CONSTANT info

: describe ( z-addr -- )
  DUP .z ." : "
  info stat IF errno strerror .z CR EXIT THEN
  info stat.st_mode@ S_ISDIR IF ." a folder" ELSE info stat.st_size@ . ." bytes" THEN CR ;

80 BUFFER: message

: format-demo ( -- )
  message 80 Z" %s has %d moons and %.1f%% of Earth's mass" Z" Mars" 2 10.74e snprintf(nnr)
  message SWAP TYPE CR ;

sort-demo
Z" /" describe  Z" /dev/null" describe  Z" /no/such/file" describe
format-demo BYE
