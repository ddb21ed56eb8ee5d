\ ---- Files beside the source. A fileid is a descriptor, and Linux tells where that leads.

[UNDEFINED] source-path [IF]
AliasedExtern: fb-readlink int readlink( void *, void *, void * );
: fb-source-link ( -- z-addr )
  SOURCE-ID 0> 0= IF Z" /proc/self/cwd" EXIT THEN
  S" /proc/self/fd/0000000000" >Z  BASE @ DECIMAL  SOURCE-ID 0 <# #S #> ROT BASE !  2 PICK 14 + fb-place DROP ;
: fb-source-folder ( addr -- addr' ) \ Puts it there with its last slash, and gives its end.
  fb-source-link OVER 4096 fb-readlink $FFFFFFFF AND
  DUP 1 4097 WITHIN 0= ABORT" source-path cannot tell which file is being read"
  +  SOURCE-ID 0> IF BEGIN DUP 1- C@ [CHAR] / <> WHILE 1- REPEAT ELSE [CHAR] / OVER C! 1+ THEN ;
: source-path ( c-addr1 u1 -- c-addr2 u2 )
  DUP 4098 + ALLOCATE THROW >R
  DUP IF OVER C@ [CHAR] / = ELSE FALSE THEN IF R@ ELSE R@ fb-source-folder THEN
  fb-place DROP  R> ZCOUNT ;
[THEN]
