\ ---- Objects: throwing with a message.

[DEFINED] abort-with [IF]
  : fb-abort ( c-addr u -- ) abort-with ;
[ELSE] [DEFINED] fb-abort-text [IF]
  CREATE fb-counted 256 ALLOT
  : fb-abort {: text length -- :} \ gforth shows a counted string, so a long message loses its middle.
    length 255 MIN fb-counted C!  text fb-counted COUNT MOVE
    length 255 > IF S" ..." fb-counted 126 + SWAP MOVE  text length + 127 - fb-counted 129 + 127 MOVE THEN
    fb-counted fb-abort-text !  -2 THROW ;
[ELSE]
  : fb-abort ( c-addr u -- ) \ ABORT" is the only standard way to throw with a message.
    200 MIN >Z Z\" \q\n" [CHAR] ' g_strdelimit {: text :}
    S\" :NONAME TRUE ABORT\q " fb-new-text  text ZCOUNT fb-text+  S\" \q ; EXECUTE" fb-text+  fb-text@ EVALUATE ;
[THEN] [THEN]

CREATE fb-message 1024 ALLOT

VARIABLE fb-message#  0 fb-message# !

: fb-say ( c-addr u -- ) \ Adds to the message, as far as there is room.
  fb-message# @ {: text length used :}
  length 1024 used - MIN TO length  text fb-message used + length MOVE  used length + fb-message# ! ;

: fb-say-z ( z-addr -- ) ZCOUNT fb-say ;

: fb-say-type ( gtype -- ) ?DUP IF g_type_name fb-say-z ELSE S" 0" fb-say THEN ;

: fb-take-message ( -- c-addr u ) fb-message fb-message# @  0 fb-message# ! ;

: fb-fail ( -- ) fb-take-message fb-abort ;

: fb-check-z ( z-addr|0 -- ) \ No address is as small as the length that S" leaves.
  1 4096 WITHIN IF S\" a C string is wanted here, as from Z\q or >Z, not a length or a number" fb-abort THEN ;

[DEFINED] abort-with [IF]
  : fb-check-xt ( xt -- ) NAME>STRING 2DROP ;  \ That throws for anything else, such as a function pointer.
[ELSE]
  : fb-check-xt ( xt -- ) DROP ;
[THEN]

[DEFINED] abort-with [DEFINED] fb-abort-text OR [IF]
  : fb-say-word ( xt -- ) >NAME DUP IF NAME>STRING ELSE 0 THEN  DUP IF fb-say S"  " THEN fb-say ;  \ With a space.
[ELSE]
  : fb-say-word ( xt -- ) DROP ;
[THEN]
