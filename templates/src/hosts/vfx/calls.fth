\ ---- Calls: errno is kept across Forth's own work, and a missing symbol throws.

EXTERN: void * __errno_location( void );
' __errno_location CONSTANT fb-errno-xt

VARIABLE fb-errno  0 fb-errno !
: errno  ( -- n ) fb-errno @ ;
: errno! ( n -- ) fb-errno ! ;

CREATE fb-text 600 ALLOT  VARIABLE fb-text#
: fb-text+ ( c-addr u -- ) 255 MIN fb-text fb-text# @ + SWAP DUP fb-text# +! MOVE ;
: fb-new-text ( c-addr u -- ) 0 fb-text# ! fb-text+ ;
: fb-text@ ( -- c-addr u ) fb-text fb-text# @ ;

: fb-missing ( c-addr u -- ) \ ABORT" is the only standard way to throw with a message.
  S\" :NONAME TRUE ABORT\q No library has the C symbol " fb-new-text fb-text+ S\" \q ; EXECUTE" fb-text+
  fb-text@ EVALUATE ;
: fb-check ( x c-addr u -- x ) 2 PICK IF 2DROP ELSE fb-missing THEN ;
: fb-enter-c ( -- ) errno fb-errno-xt EXECUTE l! ;
: fb-leave-c ( -- ) fb-errno-xt EXECUTE l@ l>s errno!  fb-rethrow ;
: fb-name, ( "name" -- ) PARSE-NAME POSTPONE SLITERAL ;
: [extern] ( "name" -- ) \ Compiles a call of an import.
  >IN @ ' >R >IN !  R@ POSTPONE LITERAL POSTPONE func-loaded? fb-name, POSTPONE fb-check POSTPONE DROP
  POSTPONE fb-enter-c R> COMPILE, POSTPONE fb-leave-c ; IMMEDIATE
: [symbol] ( "name" -- ) \ Compiles the address of an imported variable.
  >IN @ ' COMPILE, >IN !  fb-name, POSTPONE fb-check ; IMMEDIATE
: [weak] ( "name" -- ) ' COMPILE, ; IMMEDIATE \ The same, but it is 0 if the symbol is absent.
: LINK-VERSION: ( "version symbols" -- ) POSTPONE \ ; \ VFX has no way to ask for one.

:NONAME ( n -- ) CR ." Error in a callback: THROW " . ; fb-reporter !
: fb-adapt ( args xt adapter #in #out -- result )
  2>R fb-try IF 2R@ DROP 1+ 0 DO DROP LOOP R@ IF 0 THEN THEN 2R> 2DROP ;

\ ---- Libraries outside the system's folders. VFX cannot tell where this file is, so $ORIGIN is the current folder.

VARIABLE fb-folders  0 fb-folders !
: new-library-list ( -- ) 0 fb-folders ! ;
: LIBRARY-PATH ( c-addr u -- )
  OVER 7 S" $ORIGIN" COMPARE 0= >R  R@ IF 6 /STRING THEN
  ALIGN HERE fb-folders @ , fb-folders !  HERE OVER 1+ ALLOT ALIGN fb-place
  R> IF [CHAR] . SWAP C! ELSE DROP THEN ;
: fb-file? ( c-addr u -- flag ) R/O OPEN-FILE IF DROP FALSE ELSE CLOSE-FILE DROP TRUE THEN ;
: search-library-path ( c-addr u -- ) \ Declares each file of this name in the folders.
  2>R fb-folders BEGIN @ DUP WHILE
    S" LIBRARY: " fb-new-text  DUP CELL+ ZCOUNT fb-text+  S" /" fb-text+  2R@ fb-text+
    fb-text@ 9 /STRING fb-file? IF >R fb-text@ EVALUATE R> THEN
  REPEAT DROP 2R> 2DROP ;
