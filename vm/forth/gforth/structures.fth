\ gforth's structures. A type is a pair: its alignment and its size. STRUCT, FIELD and END-STRUCT are in ../structures.fth.

: cell% ( -- 8 8 ) 8 8 a-type ; \ The type of a cell.
: char% ( -- 1 1 ) 1 1 a-type ; \ The type of a character.
: double% ( -- 8 16 ) 8 16 a-type ; \ The type of two cells.
synonym float% cell% ( -- 8 8 ) \ The type of a float.
synonym dfloat% cell% ( -- 8 8 ) \ The type of a double-precision float.
: sfloat% ( -- 4 4 ) 4 4 a-type ; \ The type of a single-precision float.

: %size ( alignment size -- size ) nip ; \ A type's size.
: %alignment ( alignment size -- alignment ) drop ; \ A type's alignment.
: %align ( alignment size -- ) drop here swap naligned here - allot ; \ Align HERE for a type.
: %allot ( alignment size -- addr ) tuck %align here swap allot ; \ Take data space for a type.
: %allocate ( alignment size -- addr ior ) nip allocate ; \ ALLOCATE, for a type.
: %alloc ( alignment size -- addr ) %allocate throw ; \ %ALLOCATE, which throws on failure.

: create-field ( alignment1 size1 alignment size "name" -- alignment2 size2 ) \ FIELD, for a word that gives the place of its offset.
  create  >r tuck naligned dup ,  r> + >r max r> ;

: wfield: ( n1 "name" -- n2 ) 2 naligned 2 +field ; \ Define an aligned 16-bit field.
: lfield: ( n1 "name" -- n2 ) 4 naligned 4 +field ; \ Define an aligned 32-bit field.
synonym xfield: field: ( n1 "name" -- n2 ) \ Define an aligned 64-bit field.
