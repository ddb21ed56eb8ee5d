\ Structures, chains, and the run-time parts of enumerations.

internal
: offset, ( xt -- ) >body @ lit, postpone + ;
external

: begin-structure ( "name" -- addr 0 ) create here 0 , 0 does> @ ; \ Begin a structure; its name gives its size.
: end-structure ( addr size -- ) swap ! ; \ End a structure.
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
external

: struct ( "name" -- addr 0 ) begin-structure true (in-struct) ; \ Begin a structure in VFX's style.
: end-struct ( addr size -- ) false (in-struct) end-structure ; \ End it.
: vint ( n1 "name" -- n2 ) 4 [: @ + l! ;] value-field does> int-field@ ; \ Define a signed 32-bit value field.
: vword ( n1 "name" -- n2 ) 2 [: @ + w! ;] value-field does> @ + w@ ; \ Define an unsigned 16-bit value field.
: vbyte ( n1 "name" -- n2 ) 1 [: @ + c! ;] value-field does> @ + c@ ; \ Define a byte value field.
synonym vfield +field ( n1 size "name" -- n2 ) \ Define a field that gives its address.
synonym field +field ( n1 size "name" -- n2 ) \ +FIELD, as VFX calls it.
: int ( n1 "name" -- n2 ) 8 +field ; \ Define a cell field that gives its address.
