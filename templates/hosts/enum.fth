\ ---- ENUM<< in standard Forth 2012.
\
\   ENUM<< name
\     [expression] member   \ comment
\   >>
\
\ The last name on a line is a member even if it is a word already, and so is any unknown name before it.

VARIABLE members-next   \ The value of a member that has no expression.
VARIABLE members-depth  \ The depth of the stack at the start.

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
  DUP 1+ members-next ! CONSTANT ;
: members-interpret ( i*x "name" -- j*x ) \ Runs a word, converts a number, or defines a member.
  >IN @ >R  BL WORD FIND IF R> DROP EXECUTE EXIT THEN DROP
  R@ >IN !  PARSE-NAME ['] EVALUATE CATCH IF 2DROP R> >IN ! members-member ELSE R> DROP THEN ;
: ENUM<< ( "name" "members" ">>" -- )
  PARSE-NAME 2DROP  0 members-next !  DEPTH members-depth !
  BEGIN members-peek 2DUP members-end? 0= WHILE
    NIP IF members-last? IF members-member ELSE members-interpret THEN
    ELSE REFILL 0= ABORT" ENUM<< has no >>" THEN
  REPEAT 2DROP PARSE-NAME 2DROP
  members-extra ABORT" An expression in ENUM<< has no member" ;
