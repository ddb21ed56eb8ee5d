\ ---- ENUM<< in standard Forth 2012.
\
\   ENUM<< name
\     [expression] member   \ comment
\   >>
\
\ The last name on a line is a member even if it is a word already, and so is any unknown name before it.

VARIABLE members-next   \ The value of a member that has no expression.
VARIABLE members-depth  \ The depth of the stack at the start.

\ For NAMEOF, the enumerations and the members of each are lists of ( link, value, length, name ), the newest first.
\ An enumeration's value is its list of members.
VARIABLE members-enumerations  0 members-enumerations !

: members-name ( entry -- c-addr u ) 2 CELLS + DUP CELL+ SWAP @ ;
: members-note ( x c-addr u list -- )
  OVER 3 CELLS + ALLOCATE THROW >R  DUP @ R@ !  R@ SWAP !
  R@ 2 CELLS + !  R@ members-name MOVE  R> CELL+ ! ;

: members-peek ( -- c-addr u ) \ The next name on the line, after any comments.
  BEGIN
    >IN @ PARSE-NAME 2DUP S" (" COMPARE 0= WHILE 2DROP DROP POSTPONE (
  REPEAT ROT >IN !
  2DUP S" \" COMPARE 0= IF POSTPONE \ DROP 0 THEN ;
: members-end? ( c-addr u -- flag ) S" >>" COMPARE 0= ;
: members-last? ( -- flag ) \ Is the next name the last before the end of the line or of the enumeration?
  >IN @ PARSE-NAME 2DROP
  BEGIN PARSE-NAME 2DUP S" (" COMPARE 0= WHILE 2DROP [CHAR] ) PARSE 2DROP REPEAT
  2DUP members-end? >R  2DUP S" \" COMPARE 0= >R  NIP 0= R> OR R> OR  SWAP >IN ! ;
: members-extra ( -- n ) DEPTH members-depth @ - ;
: members-member ( [n] "name" -- )
  members-extra 0= IF members-next @ THEN
  members-extra 1 <> ABORT" An expression in ENUM<< must leave exactly one number"
  DUP >IN @ >R PARSE-NAME R> >IN !  members-enumerations @ CELL+ members-note
  DUP 1+ members-next ! CONSTANT ;
: members-interpret ( i*x "name" -- j*x ) \ Runs a word, converts a number, or defines a member.
  >IN @ >R  BL WORD FIND IF R> DROP EXECUTE EXIT THEN DROP
  R@ >IN !  PARSE-NAME ['] EVALUATE CATCH IF 2DROP R> >IN ! members-member ELSE R> DROP THEN ;
: ENUM<< ( "name" "members" ">>" -- )
  0 PARSE-NAME members-enumerations members-note  0 members-next !  DEPTH members-depth !
  BEGIN members-peek 2DUP members-end? 0= WHILE
    NIP IF members-last? IF members-member ELSE members-interpret THEN
    ELSE REFILL 0= ABORT" ENUM<< has no >>" THEN
  REPEAT 2DROP PARSE-NAME 2DROP
  members-extra ABORT" An expression in ENUM<< has no member" ;

\ ---- The members of an enumeration, by their values.

: members-list ( "enum" -- list )
  PARSE-NAME 2>R members-enumerations BEGIN
    @ DUP 0= ABORT" No enumeration has this name"  DUP members-name 2R@ COMPARE 0=
  UNTIL 2R> 2DROP CELL+ ;
: members-apply ( i*x xt "enum" -- j*x ) \ Runs or compiles xt ( i*x list -- j*x ).
  members-list SWAP STATE @ IF SWAP POSTPONE LITERAL COMPILE, ELSE EXECUTE THEN ;
: members-find ( n list -- entry|0 ) \ The oldest with this value.
  0 SWAP BEGIN @ DUP WHILE DUP CELL+ @ 3 PICK = IF NIP DUP THEN REPEAT DROP NIP ;
: members-has? ( n list -- 1|0 ) members-find 0<> NEGATE ;
: members-show ( list -- ) BEGIN @ DUP WHILE CR DUP members-name TYPE REPEAT DROP ;

: members-bit? ( x -- flag ) DUP 0<> OVER DUP 1- AND 0= AND  SWAP -2147483648 = OR ;
: members-count-up? ( list -- flag ) \ Are the members a run of numbers, in which a few happen to be single bits?
  0 SWAP @ BEGIN DUP WHILE
    DUP CELL+ @ >R  R@ members-bit? IF SWAP R@ OR SWAP THEN
    @ DUP IF DUP CELL+ @ 1+ R@ <> IF R> DROP 2DROP FALSE EXIT THEN THEN R> DROP
  REPEAT DROP 3 > ;

VARIABLE members-text  0 members-text !  VARIABLE members-length
: members-text+ ( c-addr u -- )
  members-text @ OVER members-length @ + OVER IF RESIZE ELSE NIP ALLOCATE THEN THROW members-text !
  members-text @ members-length @ + SWAP DUP members-length +! MOVE ;
: members-part ( c-addr u -- ) members-length @ IF S"  | " members-text+ THEN members-text+ ;
: members-flags ( n entry|0 -- n' ) \ Adds the names of n's bits to the text, the oldest first, and gives the rest.
  DUP 0= IF DROP EXIT THEN  DUP >R @ RECURSE
  R@ CELL+ @ DUP members-bit? >R 2DUP TUCK AND = R> AND
  IF INVERT AND R@ members-name members-part ELSE DROP THEN R> DROP ;
: members-spell ( n list -- c-addr u )
  2DUP members-find ?DUP IF NIP NIP members-name EXIT THEN
  0 members-length !  DUP members-count-up? IF DROP ELSE @ members-flags THEN
  DUP members-length @ 0= OR IF DUP ABS 0 <# #S ROT SIGN #> members-part ELSE DROP THEN
  members-text @ members-length @ ;
: members-print ( n list -- ) members-spell TYPE SPACE ;

: MEMBERSOF ( "enum" -- ) ['] members-show members-apply ; IMMEDIATE
: MEMBEROF ( n "enum" -- 1|0 ) ['] members-has? members-apply ; IMMEDIATE
: NAMEOF ( n "enum" -- c-addr u ) ['] members-spell members-apply ; IMMEDIATE
: .ENUM ( n "enum" -- ) ['] members-print members-apply ; IMMEDIATE
