\ The Forth side of `forthbind verify`, in standard Forth. It is loaded before the bindings.
\ A line `start verify:try xBYTES code` lays the bytes in the window, evaluates the code, and prints
\ `=BASE CELL... | FLOAT... | BYTES` in hex, or `=!` and the code that was thrown.

DECIMAL
1 19 LSHIFT CONSTANT verify:half
4096 CONSTANT verify:cleared
0 VALUE verify:arena   0 VALUE verify:window   0 VALUE verify:size   0 VALUE verify:base
CREATE verify:float 2 CELLS ALLOT

\ Sets aside room for windows of up to u bytes.
: verify:reserve ( u -- )  verify:half 3 * + DUP ALLOCATE THROW DUP TO verify:arena SWAP ERASE ;

: verify:>f ( x -- ) ( F: -- r )  verify:float !  verify:float DF@ ;
: verify:f> ( -- x ) ( F: r -- )  verify:float DF!  verify:float @ ;

: verify:digit> ( char -- u )  DUP [CHAR] 9 > IF 55 ELSE 48 THEN - ;
: verify:>digit ( u -- char )  15 AND DUP 9 > IF 55 ELSE 48 THEN + ;

: verify:place ( start c-addr u -- )
  2/ TO verify:size  1+ SWAP
  verify:arena verify:half + 63 + -64 AND  OVER 63 AND + TO verify:window
  verify:window SWAP - TO verify:base
  verify:window verify:cleared -  verify:cleared 2* ERASE
  verify:size 0 ?DO
    DUP C@ verify:digit> 4 LSHIFT  OVER 1+ C@ verify:digit> OR  verify:window I + C!  2 +
  LOOP DROP ;

\ Copies a string to the window: the first u bytes whatever they are, then on to a zero byte.
: verify:text ( z-addr u -- )
  verify:size 0 ?DO
    OVER I + C@  2DUP 0= SWAP I > 0= AND IF
      DROP  verify:window I +  verify:size I - ERASE  LEAVE
    THEN verify:window I + C!
  LOOP 2DROP ;

\ Exchanges the bytes of a variable with those at the base.
: verify:trade ( addr u -- )
  0 ?DO  DUP I + C@  verify:base I + C@  2 PICK I + C!  verify:base I + C!  LOOP DROP ;

: verify:hex. ( x -- )  HEX U. DECIMAL ;
: verify:.floats ( F: i*r -- )  FDEPTH 0> IF verify:f> >R RECURSE R> verify:hex. THEN ;
: verify:.cells ( i*x -- )  DEPTH 0> IF >R RECURSE R> verify:hex. THEN ;
: verify:.window ( -- )
  verify:size 0 ?DO  verify:window I + C@  DUP 4 RSHIFT verify:>digit EMIT  verify:>digit EMIT  LOOP ;
: verify:clear ( i*x -- ) ( F: j*r -- )  BEGIN DEPTH 0> WHILE DROP REPEAT  BEGIN FDEPTH 0> WHILE FDROP REPEAT ;

: verify:try ( start "xBYTES code" -- )
  PARSE-NAME verify:place  0 PARSE ['] EVALUATE CATCH  DECIMAL  CR ." ="
  ?DUP IF  ." !" . verify:clear
  ELSE  verify:base verify:hex.  verify:.cells ." |" verify:.floats ." |" verify:.window
  THEN CR ;
