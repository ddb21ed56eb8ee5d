\ Sums the big-endian fields of an array of records, many times over. Each accessor is `l@ lbe l>s`.
10000 CONSTANT #samples
30000 CONSTANT #passes
#samples /sample * ALLOCATE THROW CONSTANT samples

: set-sample ( n -- )
  DUP /sample * samples + >R
  DUP 7 * 30000 - R@ sample.left!  DUP -13 * R@ sample.right!  255 AND R> sample.weight! ;
: prepare ( -- )  #samples 0 DO I set-sample LOOP ;
: add-samples ( sum -- sum' )
  samples #samples /sample * BOUNDS DO
    I sample.left@ I sample.right@ -  I sample.weight@ XOR +
  /sample +LOOP ;
: passes ( -- sum )  0  #passes 0 DO  I samples sample.weight!  add-samples  LOOP ;

prepare passes . CR
