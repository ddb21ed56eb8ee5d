\ ---- C strings.

: ZCOUNT ( z-addr -- c-addr u ) DUP DUP IF BEGIN DUP C@ WHILE 1+ REPEAT OVER - THEN ;
: fb-place ( c-addr u addr -- addr ) 2DUP + 0 SWAP C!  DUP >R SWAP MOVE R> ;

CREATE fb-strings 32 CELLS ALLOT  fb-strings 32 CELLS ERASE  \ The newest temporary strings.
VARIABLE fb-string#  0 fb-string# !

: >Z ( c-addr u -- z-addr )
  DUP 1+ ALLOCATE THROW fb-place
  1 fb-string# +!  fb-string# @ 31 AND CELLS fb-strings +
  DUP @ ?DUP IF FREE THROW THEN  OVER SWAP ! ;
: fb-z-literal ( z-addr u -- z-addr | ) STATE @ IF 1+ POSTPONE SLITERAL POSTPONE DROP ELSE DROP THEN ;
: Z" ( "text<quote>" -- z-addr ) [CHAR] " PARSE TUCK >Z SWAP fb-z-literal ; IMMEDIATE

: fb-next-char ( -- char ) \ The end of the line counts as a quote.
  SOURCE >IN @ > IF >IN @ + C@ 1 >IN +! ELSE DROP [CHAR] " THEN ;
: fb-hex-digit ( -- u ) fb-next-char DUP [CHAR] 9 > IF 9 + THEN 15 AND ;
: fb-append ( addr char -- addr' ) OVER C! 1+ ;
: fb-escape ( addr char -- addr' )
  CASE
    [CHAR] a OF  7 ENDOF  [CHAR] b OF  8 ENDOF  [CHAR] e OF 27 ENDOF  [CHAR] f OF 12 ENDOF
    [CHAR] l OF 10 ENDOF  [CHAR] n OF 10 ENDOF  [CHAR] q OF 34 ENDOF  [CHAR] r OF 13 ENDOF
    [CHAR] t OF  9 ENDOF  [CHAR] v OF 11 ENDOF  [CHAR] z OF  0 ENDOF
    [CHAR] m OF 13 fb-append 10 ENDOF
    [CHAR] x OF fb-hex-digit 4 LSHIFT fb-hex-digit OR ENDOF
    DUP
  ENDCASE fb-append ;
: Z\" ( "text<quote>" -- z-addr )
  SOURCE >IN @ /STRING >Z DUP
  BEGIN fb-next-char DUP [CHAR] " <> WHILE
    DUP [CHAR] \ = IF DROP fb-next-char fb-escape ELSE fb-append THEN
  REPEAT DROP
  0 OVER C!  OVER - fb-z-literal ; IMMEDIATE
