\ Structures, chains, and the run-time parts of enumerations.

internal
: offset, ( xt -- ) >body @ lit, postpone + ;
\ A finished structure's size is a constant, which the compiler can fold.
: size, ( xt -- ) >body dup @ ?dup if nip lit, else lit, postpone @ then ;
\ FIELD and END-STRUCT are gforth's once one of its types has been used, unless a structure of the other kind is open.
variable has-type
variable is-named
: a-type ( -- ) has-type on ;
: typed? ( -- flag ) has-type @ is-named @ 0= and ;
external

: begin-structure ( "name" -- addr 0 ) \ Begin a structure; its name gives its size.
  create here 0 , latest-xt ,  0  ['] size, set-compiler  is-named on  has-type off does> @ ;
: end-structure ( addr size -- ) swap !  is-named off  has-type off ; \ End a structure.
: +field ( n1 size "name" -- n2 ) create over , + ['] offset, set-compiler does> @ + ; \ Define a field's address.
: field: ( n1 "name" -- n2 ) aligned 8 +field ; \ Define an aligned cell field.
: cfield: ( n1 "name" -- n2 ) 1 +field ; \ Define a byte field.
: 2field: ( n1 "name" -- n2 ) aligned 16 +field ; \ Define a field of two cells.
synonym ffield: field: ( n1 "name" -- n2 ) \ Define a float field.
synonym dffield: field: ( n1 "name" -- n2 ) \ Define a double-precision field.
: sffield: ( n1 "name" -- n2 ) sfaligned 4 +field ; \ Define a single-precision field.

: atexecchain ( xt chain -- ) align here >r  dup @ ,  swap ,  r> swap ! ; \ Add a word to a chain.
: execchain ( chain -- ) begin @ dup while dup >r cell+ perform r> repeat drop ; \ Run its words, newest first.
: showchain ( chain -- ) begin @ dup while dup cell+ @ name>string cr type repeat drop ; \ Print their names.

internal
: (memberof) ( n enum -- 1|0 ) begin @ dup while 2dup cell+ @ cell+ @ @ = until 2drop 1 else nip then ;
: (.enum) ( n enum -- ) (nameof) type space ;
\ A checked value's or field's body holds its value or offset, then its enumeration.
: checked ( n body -- n ) cell+ @ 2dup (memberof) 0= if (invalid-member) -24 throw then drop ;
: checked! ( n body -- ) tuck checked swap ! ;
: int-field@ ( addr body -- n ) @ + l@s ;
: unsigned-field@ ( addr body -- u ) @ + l@ ;
: cell-field@ ( addr body -- x ) @ + @ ;
: checked-field ( n addr body -- n addr' ) tuck @ + >r checked r> ;
: checked-int-field! ( n addr body -- ) checked-field l! ;
: checked-cell-field! ( n addr body -- ) checked-field ! ;
: value-field ( n1 size setter "name" -- n2 ) >r create over , + r> set-to ;
: round-up ( n1 alignment -- n2 ) 1- tuck + swap invert and ;
: type-constant ( alignment size "name" -- ) create 2, does> 2@ a-type ;
\ A structure's name may be known too, if its file is loaded again; its body then holds its own xt.
: type-name? ( c-addr u -- flag )
  2dup + 1- c@ '%' = -rot find-name and  dup if dup >body cell+ @ <> then ;
: name-follows? ( -- flag )
  >in @ parse-name parse-name {: place name length next next-length :}  place >in !
  length 0= if false exit then
  name length s" \" str=  name length s" (" str= or  name c@ '0' ':' within or  name length type-name? or
  next next-length find-name dup if name>string s" field" str= then or 0= ;
external

: struct ( "name" -- addr 0 ) \ Begin a structure, as in VFX. With no name, or with a type after it, it is gforth's, and gives 1 0.
  name-follows? if begin-structure true (in-struct) else is-named off a-type 1 0 then ;
: end-struct ( addr size -- ) \ End it. gforth's takes a name, and defines a type.
  typed? if over round-up type-constant has-type off else false (in-struct) end-structure then ;
: vint ( n1 "name" -- n2 ) 4 [: @ + l! ;] value-field does> int-field@ ; \ Define a signed 32-bit value field.
: vword ( n1 "name" -- n2 ) 2 [: @ + w! ;] value-field does> @ + w@ ; \ Define an unsigned 16-bit value field.
: vbyte ( n1 "name" -- n2 ) 1 [: @ + c! ;] value-field does> @ + c@ ; \ Define a byte value field.
synonym vfield +field ( n1 size "name" -- n2 ) \ Define a field that gives its address.
: field ( n1 size "name" -- n2 ) \ +FIELD, as VFX calls it. gforth's takes the structure so far and a type, and gives the first.
  typed? if >r tuck round-up >r max r> r> then +field ;
: int ( n1 "name" -- n2 ) 8 +field ; \ Define a cell field that gives its address.
