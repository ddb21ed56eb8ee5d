\ gforth's words for reading and printing numbers.

\ Before an inner picture begins, the end of the outer one is held in two bytes.
: <<# ( -- ) \ Begin pictured output that may lie inside other pictured output.
  outer-holds @ dup 8 rshift hold hold  pad held @ - outer-holds ! ;
: #>> ( -- ) \ Release the text of the latest <<#.
  outer-holds @ 0= -17 (?raise)
  pad outer-holds @ -  dup w@ outer-holds !  2 + held ! ;

: base-execute ( i*x xt u -- j*x ) base @ >r  base ! catch  r> base !  throw ; \ Run xt with BASE set to u.
: (d.) ( d -- c-addr u ) tuck dabs <# #s rot sign #> ; \ A double as text, until the next pictured output.
: (.) ( n -- c-addr u ) s>d (d.) ; \ A number as text, until the next pictured output.
: (u.) ( u -- c-addr u ) 0 (d.) ; \ An unsigned number as text, until the next pictured output.
: ud.r ( ud width -- ) >r <<# #s #> r> over - spaces type #>> ; \ Print an unsigned double, aligned right.
synonym h. hex. ( u -- ) \ HEX..
: dec.r ( n width -- ) ['] .r 10 base-execute ; \ Print a number in decimal, aligned right.
: (f.) ( -- c-addr u ) ( F: r -- ) ['] f. $tmp 1- ; \ What F. prints, as a temporary string without the space.
: (fs.) ( -- c-addr u ) ( F: r -- ) ['] fs. $tmp 1- ; \ The same for FS..
: (fe.) ( -- c-addr u ) ( F: r -- ) ['] fe. $tmp 1- ; \ The same for FE..
: f.rdp ( width decimals digits -- ) ( F: r -- ) f>str-rdp type ; \ Print what F>STR-RDP gives.
: f>buf-rdp ( c-addr width decimals digits -- ) ( F: r -- ) f>str-rdp rot swap move ; \ Store what F>STR-RDP gives.

variable dpl ( -- addr ) \ Holds how many digits followed the point in S>NUMBER?'s text, or -1.
: s>number? ( c-addr u -- d flag ) (s>number?) dpl ! ; \ Read an integer, with any prefix, sign and points.
: digit? ( char -- u true | false ) digit-value dup base @ u< dup 0= if nip then ; \ Is it a digit in BASE?
: convert ( ud1 c-addr1 -- ud2 c-addr2 ) char+ -1 1 rshift >number drop ; \ >NUMBER, from c-addr1 plus one.
synonym s>unumber? s>number? ( c-addr u -- ud flag ) \ S>NUMBER?.
: s>number ( c-addr u -- d ) s>number? drop ; \ S>NUMBER?, without the flag.
: snumber? ( c-addr u -- 0 | n -1 | d u ) \ Read a number; one with a point is a double, and u is DPL plus one.
  s>number? 0= if 2drop 0 exit then
  dpl @ 0< if drop -1 else dpl @ 1+ then ;
: number? ( c-addr -- c-addr 0 | n -1 | d u ) \ SNUMBER?, for a counted string.
  dup >r count snumber? dup if rdrop else r> swap then ;
: number ( c-addr -- d ) count s>number? 0= abort" this is not a number" ; \ Read a counted string, or throw.
