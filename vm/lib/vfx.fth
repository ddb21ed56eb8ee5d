\ Words of VFX Forth that are not built in, some because they mean something else in other Forths.
base @ decimal

\ VFX's division rounds towards zero.
: /mod ( n1 n2 -- remainder quotient ) >r s>d r> sm/rem ;
: / ( n1 n2 -- quotient ) /mod nip ;
: mod ( n1 n2 -- remainder ) /mod drop ;
: */mod ( n1 n2 n3 -- remainder quotient ) >r m* r> sm/rem ;
: */ ( n1 n2 n3 -- quotient ) */mod nip ;

synonym not invert
: 2+ ( n1 -- n2 ) 2 + ;
: 2- ( n1 -- n2 ) 2 - ;
: 4drop ( x1 x2 x3 x4 -- ) 2drop 2drop ;
: ndrop ( x1 .. xn n -- ) 0 ?do drop loop ;
: incr ( addr -- ) 1 swap +! ;
: decr ( addr -- ) -1 swap +! ;
: ticks ( -- ms ) utime 1000 um/mod nip ;
: fr>s ( -- n ) ( F: r -- ) fround f>s ;
: assign ( "name" -- xt ) ' ; ndcs: postpone ['] ;
synonym to-do is

: (* ( "text" -- )
  begin parse-name 2dup s" *)" str= 0= while
    nip 0= if refill 0= abort" a (* comment lacks its *)" then
  repeat 2drop ; immediate
: parse-word ( char "text" -- c-addr u )
  dup bl = if drop parse-name exit then
  >r source >in @ /string tuck r@ skip nip - >in +!  r> parse ;
: code ( "name" "instructions" "end-code" -- ) \ The rest of its file may do without the word, so only a call throws.
  :  true postpone literal  s\" abort\q this word is written in assembler, which this Forth lacks\q ;" evaluate
  begin parse-name 2dup s" end-code" capscompare while
    nip 0= if refill 0= abort" a CODE lacks its END-CODE" then
  repeat 2drop ;
synonym icompare capscompare
: $, ( c-addr u -- ) string, 0 c, align ;
: search-context ( c-addr u -- 0 | xt 1 | xt -1 ) sfind ;
: isinteger? ( c-addr u -- 0 | n 1 | d 2 ) snumber? dup if 0< if 1 else 2 then then ;

\ Text macros are those of REPLACES. In the name of an included file, %idir% is the including file's folder, and
\ a backslash separates folders.
: textmacro: ( "name" -- ) >in @ parse-name rot >in !  pad 0 2swap replaces  create ;
: setmacro ( c-addr "name" -- ) count parse-name replaces ;
: expand-path ( c-addr1 u1 -- c-addr2 u2 )
  {: | path[ 4096 ] :}
  sourcefilename dirname dup if 1- else 2drop s" ." then  absolute-path s" idir" replaces
  path[ 4096 substitute 0< abort" the file's name is too long"
  2dup bounds ?do i c@ '\' = if '/' i c! then loop  tuck >z swap ;
: parse-path ( "file" -- c-addr u )
  >in @ parse-name drop c@ '"' = if >in ! '"' parse 2drop '"' parse else >in ! parse-name then ;
: included ( i*x c-addr u -- j*x ) expand-path included ;
: required ( i*x c-addr u -- j*x ) expand-path required ;
: include ( i*x "file" -- j*x ) parse-path included ;
: require ( i*x "file" -- j*x ) parse-path required ;

base !
