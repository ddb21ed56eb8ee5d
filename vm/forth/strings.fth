\ Strings, and the text interpreter's variables.

: state ( -- addr ) 'state user ; \ Holds true while compiling.
: >in ( -- addr ) '>in user ; \ Holds the offset of the parse area.
: blk ( -- addr ) 'blk user ; \ Holds the number of the block being interpreted, or zero.
variable scr ( -- addr ) \ Holds the number of the block last listed.

: count ( c-addr1 -- c-addr2 u ) dup 1+ swap c@ ; \ The text of a counted string.
: /string ( c-addr1 u1 n -- c-addr2 u2 ) tuck - >r + r> ; \ Drop n characters from the front.
: blank ( c-addr u -- ) bl fill ; \ Store spaces.
: -trailing ( c-addr u1 -- c-addr u2 ) begin dup while 2dup + 1- c@ bl = while 1- repeat then ; \ Drop final spaces.
: cmove ( from to u -- ) \ Copy bytes one by one, from the lowest.
  >r 2dup swap - r@ u< r@ 0> and if r> bounds do dup c@ i c! 1+ loop drop else r> move then ;
: cmove> ( from to u -- ) \ Copy bytes one by one, from the highest.
  {: a b u :}  a b - u u< u 0> and if 0 u 1- do a i + c@ b i + c! -1 +loop else a b u move then ;
: compare ( c-addr1 u1 c-addr2 u2 -- -1 | 0 | 1 ) \ Order two strings.
  {: a u b v :}  a b u v umin (memcmp) l>s  dup 0= if drop u v - then  dup 0< swap 0> - ;
: str= ( c-addr1 u1 c-addr2 u2 -- flag ) compare 0= ; \ Are the strings equal?
: string-prefix? ( c-addr1 u1 c-addr2 u2 -- flag ) tuck 2>r umin 2r> str= ; \ Does the first begin with the second?
: search ( c-addr1 u1 c-addr2 u2 -- c-addr3 u3 flag ) \ Find the second string in the first; give the rest from there.
  dup 0= if 2drop true exit then
  2over 2swap (memmem)  dup if >r + r> tuck - true then ;
: scan ( c-addr1 u1 char -- c-addr2 u2 ) \ Drop all before the first char.
  >r begin dup while over c@ r@ <> while 1 /string repeat then rdrop ;
: skip ( c-addr1 u1 char -- c-addr2 u2 ) \ Drop leading chars.
  >r begin dup while over c@ r@ = while 1 /string repeat then rdrop ;
: toupper ( char1 -- char2 ) dup 'a' '{' within 32 and - ; \ The ASCII capital of a letter.
: place ( c-addr1 u c-addr2 -- ) over 255 u> -18 (?raise)  2dup 2>r 1+ swap move 2r> c! ; \ Store a counted string.
: +place ( c-addr1 u c-addr2 -- ) \ Append to a counted string.
  2dup c@ + 255 u> -18 (?raise)  2dup 2>r count + swap move 2r> c+! ;
: zstrlen ( z-addr -- u ) dup if $7FFFFFFFFFFF (strnlen) then ; \ The length of a C string; zero for 0.
: zcount ( z-addr -- c-addr u ) dup zstrlen ; \ The text of a C string; 0 0 for 0.
: zplace ( c-addr u z-addr -- ) 2dup + >r swap move 0 r> c! ; \ Store a C string.
: abort-with ( c-addr u -- ) (abort-with) ; \ Throw -2 with this message, as ABORT" does with a fixed one.

internal
: (abort") ( flag c-addr u -- ) rot if (abort-with) -2 throw then 2drop ;
33 (cells-variable) word-buffer
external
