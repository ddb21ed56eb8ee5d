\ What the manual's examples use beyond gforth 0.7.3's own words gives the same in every host.

\ Local buffers lie apart from each other, from the other locals and from those of an outer call.
: apart {: a | b[ 8 ] n c[ 3 CELLS ] F: r :}
  b[ 8 'x' FILL  c[ 3 CELLS 'y' FILL  a . n . r F>S . b[ 8 TYPE SPACE c[ 23 + C@ EMIT SPACE ;
5 apart DEPTH . CR
: nested {: n | b[ 16 ] :} n b[ !  n IF n 1- RECURSE THEN  b[ @ . ;  3 nested CR
: in-loop 3 0 DO I {: k | b[ 100 ] :} k b[ ! b[ @ . LOOP ;  in-loop CR
: long-list {: a \ the first
  b | c -- sum :}  a b + TO c  c ;  1 2 long-list . CR

\ Quotations, with locals inside and around them, and inside a loop that is left.
: twice ( n xt -- n' ) DUP >R EXECUTE R> EXECUTE ;
: around {: a b :} a [: {: x :} x x * ;] twice b + ;  3 1 around .
: deep [: [: 7 ;] EXECUTE 1+ ;] EXECUTE ;  deep .
: left 9 0 DO I 2 = IF LEAVE THEN I [: 3 0 DO I 1 = IF LEAVE THEN DUP . LOOP DROP ;] EXECUTE LOOP ;  left
: down ( n -- ) DUP IF [: 1- ;] EXECUTE DUP . RECURSE ELSE DROP THEN ;  2 down
: early [: 4 ;] ; IMMEDIATE  : uses early LITERAL EXECUTE ;  uses .
[: 6 ;] EXECUTE . CR

\ The members of an enumeration.
MODE_WRITE .ENUM mode  11 .ENUM mode  17 .ENUM mode  0 .ENUM mode  7 .ENUM level  -3 .ENUM level CR
: show HIGH NAMEOF level TYPE SPACE  8 MEMBEROF mode .  3 MEMBEROF mode . ;  show MEMBERSOF mode CR

\ A synonym keeps its word's timing, a buffer starts as zeros, and escapes are those of Forth 2012.
SYNONYM when IF  SYNONYM text S"  : check when text yes" TYPE THEN ;  1 check text  too" TYPE SPACE
HERE 64 -1 FILL  16 BUFFER: fresh  fresh @ .
: codes ( c-addr u -- ) DUP . 0 ?DO DUP I + C@ . LOOP DROP ;
: escapes S\" \x41B\z\m\l\q\e\\" codes ;  escapes  S\" a\tb\"" codes CR
