\ 100,000 objects with handlers and string properties are made and dropped, with throws on the way.
\ Each must be finalized. The C heap also changes when a word turns hot and is compiled, but a leak would change it
\ in every batch, so most batches must leave it exactly as it was.
VARIABLE finalized  0 finalized !
VARIABLE heard      0 heard !

G_TYPE_OBJECT SUBCLASS: Item
  G_TYPE_STRING PROPERTY: text
  G_TYPE_STRV   PROPERTY: tags
  G_TYPE_OBJECT PROPERTY: partner
  G_TYPE_STRING 1 G_TYPE_STRING SIGNAL: echo
  0 G_TYPE_NONE SIGNAL: fail
  :NONAME ( item -- ) 1 finalized +!  Item parent-class GObjectClass.finalize@ GObjectClass.finalize() ;
  OVERRIDE: GObjectClass.finalize
END-SUBCLASS

Z" one" Z" two" 2 pointer-array CONSTANT tags
: on-text ( item pspec -- ) 2DROP 1 heard +! ;
: on-fail ( item -- ) DROP 7 THROW ;
: fail ( item -- ) Z" fail" signal-emit ;
: read-absent ( -- ) Z" /no/such/file" PAD 0 +error g_file_get_contents DROP ?error ;

: make-and-drop {: | first second -- :}
  Z" first" Z" text" 1 Item object-new-with TO first  Item object-new TO second
  first Z" notify::text" ['] on-text signal-connect DROP
  second Z" echo" ['] NIP signal-connect DROP
  second Z" fail" ['] on-fail signal-connect DROP
  first Z" text" prop@ second Z" echo" signal-emit first Z" text" prop!
  tags first Z" tags" prop!  first Z" tags" prop@ DROP
  second first Z" partner" prop!  first Z" partner" prop@ ['] fail CATCH 7 <> THROW DROP
  second g_object_unref  first g_object_unref ;

: round ( n -- ) 0 DO make-and-drop  I 15 AND 0= IF ['] read-absent CATCH 0= THROW THEN LOOP ;
/mallinfo2 allocate-zeroed CONSTANT heap
: heap-in-use ( -- u ) heap mallinfo2 mallinfo2.uordblks@ ;

: steady-batches ( -- n ) 0  100 0 DO heap-in-use  500 round  heap-in-use = - LOOP ;
steady-batches 50 > .  finalized @ .  heard @ .  DEPTH .
