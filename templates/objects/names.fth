\ ---- Objects: finding a word by its name, and the name that was meant.

\ The edit distance of two names is worked out a row at a time. Only their first 63 bytes count.
CREATE fb-distances 64 CELLS ALLOT

: fb-distance-at ( column -- addr ) CELLS fb-distances + ;

: fb-fold ( char -- char' ) DUP [CHAR] A [CHAR] Z 1+ WITHIN IF 32 + THEN ;

: fb-next-row {: letter name length | diagonal -- :}
  0 fb-distance-at @ TO diagonal  1 0 fb-distance-at +!
  length 0 ?DO
    name I + C@ fb-fold letter <> 1 AND diagonal +
    I 1+ fb-distance-at @ TO diagonal
    diagonal 1+ MIN  I fb-distance-at @ 1+ MIN  I 1+ fb-distance-at !
  LOOP ;

: fb-distance {: name1 length1 name2 length2 -- u :}
  length2 63 MIN TO length2
  length2 1+ 0 DO I I fb-distance-at ! LOOP
  length1 63 MIN 0 ?DO name1 I + C@ fb-fold name2 length2 fb-next-row LOOP
  length2 fb-distance-at @ ;

2VARIABLE fb-sought

CREATE fb-nearest 256 ALLOT  \ A counted string.

VARIABLE fb-nearest-distance

: fb-seek ( c-addr u -- ) fb-sought 2!  0 fb-nearest C!  64 fb-nearest-distance ! ;

: fb-consider {: name length -- :} \ Keeps the name if it is the nearest so far to what is sought.
  length fb-sought 2@ NIP - ABS fb-nearest-distance @ <  length 1 256 WITHIN AND 0= IF EXIT THEN
  fb-sought 2@ name length fb-distance
  DUP fb-nearest-distance @ < 0= IF DROP EXIT THEN
  fb-nearest-distance !  length fb-nearest C!  name fb-nearest COUNT MOVE ;

: fb-fail-with-nearest ( -- )
  fb-nearest C@ IF S" ; did you mean " fb-say  fb-nearest COUNT fb-say  S"  ?" fb-say THEN  fb-fail ;

: fb-fail-unknown ( gtype c-addr u -- ) \ The text says what kind of thing was sought.
  ROT fb-say-type  S"  has no " fb-say  fb-say  S"  " fb-say  fb-sought 2@ fb-say  fb-fail-with-nearest ;

CREATE fb-word-name 256 ALLOT

: fb-find-word ( c-addr u -- xt|0 )
  DUP 1 256 WITHIN 0= IF 2DROP 0 EXIT THEN
  fb-word-name C!  fb-word-name COUNT MOVE  fb-word-name FIND 0= IF DROP 0 THEN ;

[DEFINED] wordlist-id [UNDEFINED] TRAVERSE-WORDLIST AND [IF]  \ gforth 0.7
  : fb-consider-list ( wid -- ) wordlist-id BEGIN @ ?DUP WHILE DUP NAME>STRING fb-consider REPEAT ;
[ELSE]
  : fb-consider-word ( nt -- true ) NAME>STRING fb-consider TRUE ;
  : fb-consider-list ( wid -- ) ['] fb-consider-word SWAP TRAVERSE-WORDLIST ;
[THEN]

: fb-consider-words ( -- ) GET-ORDER 0 ?DO fb-consider-list LOOP ;
