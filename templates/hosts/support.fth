\ Words in standard Forth that generated code may use. A file of bindings gets those that it needs.
\ Each paragraph defines one, and follows those that it uses.

: truncating-div ( n1 n2 -- n3 ) >R S>D R> SM/REM NIP ;

: truncating-mod ( n1 n2 -- n3 ) >R S>D R> SM/REM DROP ;

: unsigned-div ( u1 u2 -- u3 ) 0 SWAP UM/MOD NIP ;

: unsigned-mod ( u1 u2 -- u3 ) 0 SWAP UM/MOD DROP ;

: long-division ( ud1 ud2 -- ud-remainder ud-quotient ) {: low' high' by-low' by-high' :}
  by-high' 0= IF high' 0 by-low' UM/MOD TO high' low' SWAP by-low' UM/MOD 0 SWAP high' EXIT THEN
  0 0 128 0 DO
    DUP 0< >R  D2* SWAP high' 63 RSHIFT OR SWAP  low' high' D2* TO high' TO low'
    2DUP by-low' by-high' DU< 0= R> OR IF by-low' by-high' D- low' 1+ TO low' THEN
  LOOP low' high' ;

: unsigned-wide-div ( ud1 ud2 -- ud3 ) long-division 2SWAP 2DROP ;

: unsigned-wide-mod ( ud1 ud2 -- ud3 ) long-division 2DROP ;

: wide-div ( d1 d2 -- d3 ) 2 PICK OVER XOR >R 2SWAP DABS 2SWAP DABS unsigned-wide-div R> 0< IF DNEGATE THEN ;

: wide-mod ( d1 d2 -- d3 ) 2 PICK >R 2SWAP DABS 2SWAP DABS unsigned-wide-mod R> 0< IF DNEGATE THEN ;

: cs-bury ( n -- ) \ Puts a jump under the n control structures that it leaves; a later THEN is its label.
  DUP 0 DO DUP >R CS-ROLL R> LOOP DROP ;

: extend-bits ( u width -- n ) 1- 1 SWAP LSHIFT TUCK XOR SWAP - ;

: merge-bits ( new old mask -- x ) >R TUCK XOR R> AND XOR ;

: low-first-bit ( addr bit -- addr' mask ) DUP >R 3 RSHIFT + 1 R> 7 AND LSHIFT ;

: high-first-bit ( addr bit -- addr' mask ) DUP >R 3 RSHIFT + $80 R> 7 AND RSHIFT ;

: put-bit ( x addr mask -- ) \ Stores the lowest bit of x.
  ROT 1 AND NEGATE 2 PICK C@ ROT merge-bits SWAP C! ;

: le-bits@ ( addr bit width -- u )
  0 SWAP 0 DO >R 2DUP R> ROT ROT I + low-first-bit SWAP C@ AND 0<> 1 AND I LSHIFT OR LOOP NIP NIP ;

: be-bits@ ( addr bit width -- u )
  0 SWAP 0 DO 2* >R 2DUP R> ROT ROT I + high-first-bit SWAP C@ AND 0<> 1 AND OR LOOP NIP NIP ;

: le-bits! ( x addr bit width -- )
  0 DO 2 PICK I RSHIFT 2 PICK 2 PICK I + low-first-bit put-bit LOOP 2DROP DROP ;

: be-bits! ( x addr bit width -- )
  TUCK + 1- SWAP 0 DO 2 PICK I RSHIFT 2 PICK 2 PICK I - high-first-bit put-bit LOOP 2DROP DROP ;

: round-to-single ( F: r -- r' ) SF>BITS BITS>SF ;

: unsigned>single ( u -- ) ( F: -- r ) \ Rounds once: what a double cannot hold is folded into one bit.
  DUP 53 RSHIFT IF DUP $7FF AND 0<> $800 AND OR $7FF INVERT AND THEN 0 D>F round-to-single ;

: signed>single ( n -- ) ( F: -- r ) DUP ABS unsigned>single 0< IF FNEGATE THEN ;

: float-nan? ( -- flag ) ( F: r -- ) F>BITS 2* $FFE0000000000000 U> ;

: float-equal? ( -- flag ) ( F: r1 r2 -- )
  FOVER float-nan? FDUP float-nan? OR  FOVER FOVER F< OR  FSWAP F< OR 0= ;

: float-at-most? ( -- flag ) ( F: r1 r2 -- ) FOVER FOVER F< float-equal? OR ;

: round-shift ( u1 count -- u2 ) \ To the nearest; a tie goes to the even one.
  DUP 64 > IF 2DROP 0 EXIT THEN
  2DUP 1- RSHIFT 1 RSHIFT >R  64 SWAP - LSHIFT  R@ 1 AND OR $8000000000000000 U> R> SWAP - ;

: pack-float ( significand sign&exponent -- ) ( F: -- r ) \ From a 64-bit significand and a 15-bit exponent.
  DUP $8000 AND 48 LSHIFT >R  $7FFF AND
  DUP $7FFF = IF DROP 2* IF $7FF8 ELSE $7FF0 THEN 48 LSHIFT ELSE
    15360 - DUP 2046 > IF 2DROP $7FF0 48 LSHIFT ELSE
      TUCK 1 MIN 12 SWAP - round-shift SWAP 1 MAX 1- 52 LSHIFT +
  THEN THEN R> OR BITS>F ;

: unpack-float ( -- significand sign&exponent ) ( F: r -- )
  F>BITS DUP 48 RSHIFT $8000 AND >R  DUP 12 LSHIFT 1 RSHIFT SWAP 52 RSHIFT $7FF AND
  DUP IF DUP $7FF = IF DROP $7FFF ELSE 15360 + THEN SWAP $8000000000000000 OR SWAP
  ELSE OVER IF DROP 15361 BEGIN OVER 0> WHILE 1- SWAP 2* SWAP REPEAT THEN
  THEN R> OR ;

: x87>float ( significand sign&exponent -- ) ( F: -- r ) \ Without its leading 1, a number is invalid.
  OVER 0< 0= OVER $7FFF AND 0<> AND IF 2DROP -1 $FFFF THEN pack-float ;

: quad>float ( ud -- ) ( F: -- r )
  DUP 48 RSHIFT >R  15 LSHIFT OVER 49 RSHIFT OR SWAP 15 LSHIFT 0<> 1 AND OR
  $8000000000000000 OR R> pack-float ;

: float>quad ( -- ud ) ( F: r -- ) unpack-float 48 LSHIFT OVER 2* 16 RSHIFT OR SWAP 49 LSHIFT SWAP ;

: add-bytes, ( c-addr u -- ) HERE SWAP DUP ALLOT MOVE ;

: add-zeros, ( u -- ) HERE SWAP DUP ALLOT ERASE ;

: fill-once ( addr xt flag-addr -- addr ) \ Runs xt ( addr -- ) unless it is running or has run to its end.
  DUP @ IF 2DROP EXIT THEN  TRUE OVER ! >R
  OVER SWAP CATCH DUP 0= R> ! THROW ;

CREATE wide-result 32 ALLOT  \ Where the shim leaves a result of two numbers.
