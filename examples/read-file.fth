\ What elf.fth, png.fth and pcap.fth share: the file that the command line names, in memory.

: slurp ( c-addr u -- addr u' )
  R/O BIN OPEN-FILE THROW {: file :}
  file FILE-SIZE THROW DROP DUP allocate-zeroed TUCK SWAP file READ-FILE THROW  file CLOSE-FILE THROW ;

: named-file ( -- addr u ) next-arg DUP 0= ABORT" Name a file" slurp ;
named-file CONSTANT /contents CONSTANT contents

: part ( offset size -- addr ) \ The address of so many bytes of the file, if it has them.
  OVER /contents U> >R  /contents 2 PICK - U> R> OR ABORT" The file is cut short"  contents + ;
