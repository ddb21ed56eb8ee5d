\ The Forth side of `forthbind verify`, in standard Forth. It is loaded before the bindings.
\ A line `verify:keep xBYTES` keeps a window under the next number. A line `start number verify:try code` lays
\ that window, evaluates the code, and prints `=?=` and the outcome, as the C side does.

DECIMAL
4096 CONSTANT verify:cleared
0 VALUE verify:room   0 VALUE verify:window   0 VALUE verify:size   0 VALUE verify:base
0 VALUE verify:kept   0 VALUE verify:kept#    0 VALUE verify:laid
CREATE verify:float 2 CELLS ALLOT

\ Tells the stand-ins' watch that one more trial has begun.
HERE 0 , VALUE verify:pulse
: verify:beat ( -- )  1 verify:pulse C! ;

\ Ends a trial, and gives the stand-ins' log.
DEFER verify:finish ( -- c-addr u )
:NONAME  verify:float 0 ; IS verify:finish

\ Where no stand-ins fix the window's place, sets aside u bytes with a margin on each side.
: verify:reserve ( u margin -- )
  TUCK 3 * +  DUP ALLOCATE THROW  DUP ROT ERASE  + 63 + -64 AND TO verify:room ;
: verify:windows ( u -- )  1+ 2* CELLS ALLOCATE THROW TO verify:kept ;

: verify:>f ( x -- ) ( F: -- r )  verify:float !  verify:float DF@ ;
: verify:f> ( -- x ) ( F: r -- )  verify:float DF!  verify:float @ ;

: verify:digit> ( char -- u )  DUP [CHAR] 9 > IF 55 ELSE 48 THEN - ;
: verify:>digit ( u -- char )  15 AND DUP 9 > IF 55 ELSE 48 THEN + ;

: verify:entry ( number -- addr )  2* CELLS verify:kept + ;
: verify:keep ( "xBYTES" -- )
  PARSE-NAME 2/  DUP 1+ ALLOCATE THROW SWAP  2DUP verify:kept# verify:entry 2!  verify:kept# 1+ TO verify:kept#
  OVER + SWAP ?DO
    DUP 1+ C@ verify:digit> 4 LSHIFT  OVER 2 + C@ verify:digit> OR  I C!  2 +
  LOOP DROP ;

: verify:place ( start number -- )
  verify:entry 2@ TO verify:size TO verify:laid
  verify:room OVER 63 AND + TO verify:window
  verify:window SWAP - TO verify:base
  verify:window verify:cleared -  verify:cleared 2* verify:size + ERASE
  verify:laid verify:window verify:size MOVE ;

\ Copies a string to the window: the first u bytes whatever they are, then on to a zero byte. A null pointer stays.
: verify:text ( z-addr u -- | 0 )
  OVER 0= IF DROP EXIT THEN
  verify:size 0 ?DO
    OVER I + C@  2DUP 0= SWAP I > 0= AND IF
      DROP  verify:window I +  verify:size I - ERASE  LEAVE
    THEN verify:window I + C!
  LOOP 2DROP ;

: verify:count ( z-addr -- c-addr u )  DUP BEGIN DUP C@ WHILE 1+ REPEAT OVER - ;

: verify:hex. ( x -- )  HEX U. DECIMAL ;
: verify:.floats ( F: i*r -- )  FDEPTH 0> IF verify:f> >R RECURSE R> verify:hex. THEN ;
: verify:.cells ( i*x -- )  DEPTH 0> IF >R RECURSE R> verify:hex. THEN ;
: verify:same? ( offset -- flag )  DUP verify:window + C@  SWAP verify:laid + C@ = ;
: verify:.changes ( -- )
  verify:window verify:size verify:laid verify:size COMPARE 0= IF EXIT THEN
  verify:size BEGIN DUP 1- verify:same? WHILE 1- REPEAT
  0 BEGIN DUP verify:same? WHILE 1+ REPEAT  DUP verify:hex.
  DO  verify:window I + C@  DUP 4 RSHIFT verify:>digit EMIT  verify:>digit EMIT  LOOP ;
: verify:clear ( i*x -- ) ( F: j*r -- )  BEGIN DEPTH 0> WHILE DROP REPEAT  BEGIN FDEPTH 0> WHILE FDROP REPEAT ;

: verify:try ( start number "code" -- )
  verify:beat verify:place  0 PARSE ['] EVALUATE CATCH  DECIMAL  verify:finish 2>R  CR ." =?="
  DUP verify:hex.  IF verify:clear THEN
  verify:base verify:hex.  verify:.cells ." |" verify:.floats ." |" verify:.changes ." |" 2R> TYPE CR ;
