\ ---- Callbacks. A word and a signature get one entry point, whose record is ( link, xt, adapter, entry ).

CREATE fb-callbacks 251 CELLS ALLOT  fb-callbacks 251 CELLS ERASE
: fb-bucket ( xt -- addr ) 0 251 UM/MOD DROP CELLS fb-callbacks + ;
: fb-closure ( xt adapter #in #out -- xt' )
  2>R 2>R :NONAME 2R> SWAP POSTPONE LITERAL POSTPONE LITERAL
  2R> SWAP POSTPONE LITERAL POSTPONE LITERAL POSTPONE fb-adapt POSTPONE ; ;
: fb-new-callback ( xt adapter #in #out -- fnptr )
  2OVER 2OVER fb-closure ROT ROT callback, TUCK set-callback @ >R
  OVER fb-bucket ALIGN HERE OVER @ , SWAP !  SWAP , , R@ , R> ;
: make-callback ( xt adapter #in #out -- fnptr )
  2>R OVER fb-bucket BEGIN @ DUP WHILE
    >R 2DUP SWAP R@ CELL+ 2@ D= R> SWAP IF NIP NIP 3 CELLS + @ 2R> 2DROP EXIT THEN
  REPEAT DROP 2R> fb-new-callback ;
