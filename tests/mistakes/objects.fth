\ Mistakes with the words for objects.

C-INCLUDE glib-object.h --pkg gobject-2.0 --objects

: finish ( object -- ) drop ;
: untidy ( object -- n ) ;
G_TYPE_OBJECT SUBCLASS: Note
  G_TYPE_DOUBLE PROPERTY: weight
  ' finish OVERRIDE: GObjectClass.finalize
  ' untidy OVERRIDE: GObjectClass.dispose                \ error: untidy takes nothing and leaves nothing, but GObjectClass.dispose needs
END-SUBCLASS

: .weight ( note -- ) z" weight" prop@ f. ;
: weigh ( note -- ) 2e z" weight" prop! ;
: lost ( note -- ) z" weight" prop@ ;                    \ error: lost leaves
: made ( -- ) Note object-new ;                          \ error: made leaves 1 cell
: connected ( note -- ) z" notify" ['] finish signal-connect ; \ error: connected leaves 1 cell

: both ( -- note ) 2e z" weight" 1 Note object-new-with ;
: miscounted ( -- note ) 2e z" weight" 2 Note object-new-with ; \ error: miscounted leaves
: .all ( strv -- ) ['] .z strv-each ;
: total ( strv -- n ) 0 swap [: zcount nip + ;] strv-each ;
: spread ( strv -- ) ['] zcount strv-each ;
: kept ( strv -- ) dup ['] .z strv-each ;                \ error: kept leaves 1 cell
