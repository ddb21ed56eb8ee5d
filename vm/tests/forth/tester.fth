\ T{ code --> results }T throws unless the two leave the same cells.
create results 64 cells allot
variable #results
variable #tests
: t{ ( -- ) ;
: --> ( i*x -- ) depth dup #results ! 0 ?do results i cells + ! loop ;
: }t ( i*x -- )
  depth #results @ <> abort" wrong number of results"
  depth 0 ?do results i cells + @ <> abort" wrong result" loop  1 #tests +! ;

\ The throw code of the text up to the next backquote, or zero.
: throws` ( "text`" -- n ) '`' parse  depth 2 - >r ['] evaluate catch r> swap >r >r begin depth r@ > while drop repeat rdrop r> ;
\ Is the string the text up to the next backquote?
: is` ( c-addr u "text`" -- flag ) '`' parse compare 0= ;
