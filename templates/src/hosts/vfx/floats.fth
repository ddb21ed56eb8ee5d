\ ---- Floats. Before VFX 5.4 they do not reach an import, and the default float pack holds only 8.

AliasedExtern: (fb-fabs) double fabs( double );
: fb-floats-pass? ( -- flag ) \ An old VFX may take cells in their place, so some lie ready.
  DEPTH >R FDEPTH >R  0 0 -2 S>D D>F (fb-fabs)
  FDEPTH R@ > IF F>D 2 0 D= ELSE FALSE THEN
  BEGIN FDEPTH R@ > WHILE FDROP REPEAT
  R> DROP R> SWAP >R >R BEGIN DEPTH R@ > WHILE DROP REPEAT R> DROP R> ;
fb-floats-pass? CONSTANT fb-floats-pass

S" FLOATING-STACK" ENVIRONMENT? 0= [IF] 8 [THEN] VALUE float-places
: need-float-places ( n -- )
  float-places > ABORT" This word needs a deeper float stack: load another float pack, and set float-places" ;
: need-float-imports ( -- ) fb-floats-pass 0= ABORT" Floats do not reach C in this VFX: use 5.4 or later" ;
