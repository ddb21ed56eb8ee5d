\ gforth's words for strings. A string variable is a cell that holds 0 or the address of a block from ALLOCATE:
\
\   variable -> | length | characters ... | 0 |

7 constant #bell ( -- char ) \ The bell.
8 constant #bs ( -- char ) \ Backspace.
9 constant #tab ( -- char ) \ A tab.
10 constant #lf ( -- char ) \ A line feed.
12 constant #ff ( -- char ) \ A form feed.
13 constant #cr ( -- char ) \ A carriage return.
27 constant #esc ( -- char ) \ Escape.
127 constant #del ( -- char ) \ Delete.
4 constant #eof ( -- char ) \ Ctrl-D.
: newline ( -- c-addr u ) s\" \n" ; \ The text that ends a line.

synonym cstring>sstring zcount ( z-addr -- c-addr u ) \ ZCOUNT.
: mem, ( c-addr u -- ) here swap dup allot move ; \ Append bytes.
: string, ( c-addr u -- ) dup 255 u> -18 (?raise)  dup c, mem, ; \ Append a counted string.
: s, ( c-addr u -- ) string, align ; \ Append a counted string, and align.
: ," ( "text" -- ) 34 parse s, ; \ Append the text as a counted string, and align.

: str< ( c-addr1 u1 c-addr2 u2 -- flag ) compare 0< ; \ Does the first come before the second?
: string-suffix? ( c-addr1 u1 c-addr2 u2 -- flag ) \ Does the first end with the second?
  2>r dup r@ - 0 max /string 2r> str= ;
: capscompare ( c-addr1 u1 c-addr2 u2 -- -1 | 0 | 1 ) \ COMPARE, ignoring the case of ASCII letters.
  {: a u b v :}
  u v -  u v umin 0 ?do
    a i + c@ toupper  b i + c@ toupper -  dup if nip leave then drop
  loop sgn ;
: xc@ ( xc-addr -- xchar ) xc@+ nip ; \ Fetch a character.
synonym u8@+ xc@+ ( xc-addr1 -- xc-addr2 xchar ) \ XC@+.
synonym u8!+ xc!+ ( xchar xc-addr1 -- xc-addr2 ) \ XC!+.
synonym u8len xc-size ( xchar -- u ) \ XC-SIZE.
synonym u8emit xemit ( xchar -- ) \ XEMIT.
: safe/string ( c-addr1 u1 n -- c-addr2 u2 ) over umin /string ; \ /STRING, which stops at the end.
: scan-back ( c-addr u1 char -- c-addr u2 ) \ Drop all after the last char.
  >r begin dup while 2dup + 1- c@ r@ <> while 1- repeat then rdrop ;
: $split ( c-addr u char -- c-addr u1 c-addr2 u2 ) \ The parts before and after the first char.
  >r 2dup r> scan  dup >r  dup 0<> negate /string  2swap r> - 2swap ;
: delete ( c-addr u n -- ) \ Remove n bytes from the front of a buffer, and fill its end with spaces.
  over umin {: buffer size n :}  buffer n + buffer size n - move  buffer size + n - n blank ;
: insert ( c-addr1 u1 c-addr2 u2 -- ) \ Put the first string in front of a buffer, whose end is lost.
  rot over umin {: text buffer size n :}  buffer buffer n + size n - move  text buffer n move ;

: save-mem ( c-addr1 u -- c-addr2 u ) tuck dup 1+ allocate throw dup >r zplace r> swap ; \ A copy, which FREE releases.
: extend-mem ( addr1 u1 u -- addr addr2 u2 ) \ Enlarge allocated memory by u bytes, which begin at addr.
  over + >r swap r@ resize throw  tuck + swap r> ;
: s+ ( c-addr1 u1 c-addr2 u2 -- c-addr3 u3 ) \ Join two strings in a new one, which FREE releases.
  {: a u b v :}  u v + 1+ allocate throw {: both :}
  a both u move  b v both u + zplace  both u v + ;
: append ( c-addr1 u1 c-addr2 u2 -- c-addr3 u3 ) 3 pick >r s+ r> free throw ; \ S+, which releases the first string.

: $@len ( var -- u ) @ dup if @ then ; \ The length of a string variable's text.
: $@ ( var -- c-addr u ) @ dup if dup cell+ swap @ else 0 then ; \ Its text, which a zero byte follows; 0 0 if unset.
: $. ( var -- ) $@ type ; \ Print its text.
: $free ( var -- ) dup @ free throw off ; \ Release its text.
synonym $off $free ( var -- ) \ $FREE.

internal
: $resize ( u var -- )
  {: length var :}  length 0< -24 (?raise)
  var @ length cell+ 1+ resize throw var !  length var @ !  0 var $@ + c! ;
external

: $!len ( u var -- ) \ Cut its text, or lengthen it with zero bytes.
  dup $@len {: length var old :}  length var $resize  var $@ old length min /string erase ;
: $init ( var -- ) dup off 0 swap $resize ; \ Make a cell a string variable with empty text.
: $! ( c-addr u var -- ) \ Set its text.
  {: text length var | copy[ cell ] :}
  copy[ off  length copy[ $resize  text copy[ $@ move  var $free  copy[ @ var ! ;
: $+! ( c-addr u var -- ) \ Append to its text, which may be where the string lies.
  dup $@ {: text length var start old :}
  old length + var $resize
  text start - old u< if text start - var $@ drop + else text then
  var $@ old /string move ;
: c$+! ( char var -- ) dup $@len 1+ over $resize  $@ + 1- c! ; \ Append a byte to its text.
: $del ( var offset u -- ) \ Remove up to u bytes from its text.
  {: var offset length :}
  var $@ offset over umin /string  dup length umin to length  length delete  var $@len length - var $resize ;
: $ins ( c-addr u var offset -- ) \ Insert a string in its text.
  2swap save-mem {: var offset text length :}
  var $@len dup length + var $resize  offset umin to offset
  text length var $@ offset /string insert  text free throw ;
: $iter ( i*x var char xt -- j*x ) \ Run xt ( c-addr u -- ) on each of the parts that char separates.
  {: separator xt :}  $@ begin dup while  separator $split 2>r xt execute 2r>  repeat 2drop ;
: $variable ( "name" -- ) variable ; \ Define a string variable.

\ An array of strings is a string variable whose text is string variables.
: $[]# ( array -- u ) $@len cell / ; \ How many strings an array holds.
: $[] ( u array -- var ) \ The string variable at an index; the array grows to hold it.
  over 0< -24 (?raise)  2dup $[]# >= if over 1+ cells over $!len then  $@ drop swap cells + ;
: $[]! ( c-addr u index array -- ) $[] $! ; \ Set a string of an array.
: $[]+! ( c-addr u index array -- ) $[] $+! ; \ Append to a string of an array.
: $[]@ ( index array -- c-addr u ) 2dup $[]# u< if $[] $@ else 2drop 0 0 then ; \ A string of an array, or 0 0.
: $+[]! ( c-addr u array -- ) dup $[]# swap $[]! ; \ Add a string at the end of an array.
: $[]map ( i*x array xt -- j*x ) \ Run xt ( c-addr u -- ) on each string of an array.
  {: array xt :}  array $[]# 0 ?do i array $[]@ xt execute loop ;
: $[]free ( array -- ) dup $@ bounds ?do i $free cell +loop $free ; \ Release an array and its strings.

\ A stack is a string variable whose text is cells.
synonym stack# $[]# ( stack -- u ) \ How many cells a growing stack holds.
: >stack ( x stack -- ) dup stack# swap $[] ! ; \ Push a cell on a growing stack, which is a variable that starts as 0.
: stack> ( stack -- x ) dup stack# 0= -4 (?raise)  dup $@ + cell- @  over $@len cell- rot $resize ; \ Pop a cell.
