\ ---- The start and the end of a file of bindings. An import may replace one of the same name.

VARIABLE fb-base  VARIABLE fb-redefs
: begin-imports ( -- ) BASE @ fb-base ! DECIMAL  ExternRedefs? fb-redefs !  1 TO ExternRedefs? ;
: end-imports ( -- ) fb-redefs @ TO ExternRedefs?  fb-base @ BASE ! ;
