\ ---- Objects: between a GValue and the stacks. A gfloat or a gdouble is a float, and all else is a cell.

: fb-type-of ( instance -- gtype ) GTypeInstance.g_class@ GTypeClass.g_type@ ;

: fb-object-type ( object -- gtype ) \ Throws unless it is an object.
  DUP 0= IF S" an object is wanted here, not 0" fb-abort THEN
  DUP 4096 U< IF S" an object is wanted here, not a small number" fb-abort THEN
  \ Most strings are told by their first letter, which is not the low byte of an aligned class.
  DUP @ 7 AND IF FALSE ELSE DUP G_TYPE_OBJECT g_type_check_instance_is_fundamentally_a THEN 0= IF
    S" an object is wanted here, but this is none, or it has been freed" fb-abort
  THEN fb-type-of ;

: fb-kind ( gvalue -- fundamental-gtype ) GValue.g_type@ g_type_fundamental ;

: fb-float? ( gvalue -- flag ) fb-kind  DUP G_TYPE_FLOAT =  SWAP G_TYPE_DOUBLE = OR ;

: fb-check-pointer {: gvalue -- :}
  gvalue g_value_fits_pointer IF EXIT THEN
  S" a value of the type " fb-say  gvalue GValue.g_type@ fb-say-type  S"  is no cell and no float" fb-say  fb-fail ;

\ What a GValue holds. A string, an object or a boxed value stays the GValue's own.
: gvalue@ ( gvalue -- x|r )
  {: gvalue :}  gvalue  gvalue fb-kind CASE
    G_TYPE_CHAR    OF g_value_get_schar   ENDOF
    G_TYPE_UCHAR   OF g_value_get_uchar   ENDOF
    G_TYPE_BOOLEAN OF g_value_get_boolean ENDOF
    G_TYPE_INT     OF g_value_get_int     ENDOF
    G_TYPE_UINT    OF g_value_get_uint    ENDOF
    G_TYPE_LONG    OF g_value_get_long    ENDOF
    G_TYPE_ULONG   OF g_value_get_ulong   ENDOF
    G_TYPE_INT64   OF g_value_get_int64   ENDOF
    G_TYPE_UINT64  OF g_value_get_uint64  ENDOF
    G_TYPE_ENUM    OF g_value_get_enum    ENDOF
    G_TYPE_FLAGS   OF g_value_get_flags   ENDOF
    G_TYPE_FLOAT   OF g_value_get_float   ENDOF
    G_TYPE_DOUBLE  OF g_value_get_double  ENDOF
    gvalue fb-check-pointer  SWAP g_value_peek_pointer SWAP
  ENDCASE ;

: fb-address {: x gvalue -- x :} \ Throws unless it can be the address of such a value, or is 0.
  x 1 4096 WITHIN IF
    S" a " fb-say  gvalue GValue.g_type@ fb-say-type  S"  is wanted here, not a small number" fb-say  fb-fail
  THEN x ;

: fb-set-instance {: gvalue instance -- :} \ An object, a GParamSpec, or a library's own kind, such as a GdkEvent.
  gvalue fb-check-pointer  instance gvalue fb-address DROP
  instance IF
    instance gvalue GValue.g_type@ g_type_check_instance_is_a 0= IF
      S" a " fb-say  gvalue GValue.g_type@ fb-say-type  S"  is wanted here, not a " fb-say
      instance fb-type-of fb-say-type  fb-fail
    THEN
  THEN gvalue instance g_value_set_instance ;

: fb-fitting {: x gvalue bits -- x :} \ Throws unless the number has so few bits, read with or without a sign.
  x  1 bits 1- LSHIFT NEGATE  1 bits LSHIFT WITHIN IF x EXIT THEN
  S" that number is too large for a " fb-say  gvalue GValue.g_type@ fb-say-type  fb-fail ;

$5AFE5AFE5AFE5AFE CONSTANT fb-guard  \ Lies below a handler's arguments.

: fb-check-float ( F: r -- r )
  FDEPTH IF FDUP F>BITS fb-guard <> IF EXIT THEN THEN  S" a float is wanted here, such as 1e" fb-abort ;

\ Stores in a GValue that has its type. It takes its own copy of a string or a boxed value, or its own reference.
: gvalue! ( x|r gvalue -- )
  {: gvalue | kind :}  gvalue fb-kind TO kind
  kind G_TYPE_FLOAT  = IF fb-check-float gvalue g_value_set_float  EXIT THEN
  kind G_TYPE_DOUBLE = IF fb-check-float gvalue g_value_set_double EXIT THEN
  gvalue SWAP  kind CASE
    G_TYPE_CHAR    OF gvalue  8 fb-fitting g_value_set_schar   ENDOF
    G_TYPE_UCHAR   OF gvalue  8 fb-fitting g_value_set_uchar   ENDOF
    G_TYPE_BOOLEAN OF 0<> 1 AND            g_value_set_boolean ENDOF
    G_TYPE_INT     OF gvalue 32 fb-fitting g_value_set_int     ENDOF
    G_TYPE_UINT    OF gvalue 32 fb-fitting g_value_set_uint    ENDOF
    G_TYPE_LONG    OF                      g_value_set_long    ENDOF
    G_TYPE_ULONG   OF                      g_value_set_ulong   ENDOF
    G_TYPE_INT64   OF                      g_value_set_int64   ENDOF
    G_TYPE_UINT64  OF                      g_value_set_uint64  ENDOF
    G_TYPE_ENUM    OF gvalue 32 fb-fitting g_value_set_enum    ENDOF
    G_TYPE_FLAGS   OF gvalue 32 fb-fitting g_value_set_flags   ENDOF
    G_TYPE_STRING  OF DUP fb-check-z       g_value_set_string  ENDOF
    G_TYPE_POINTER OF                      g_value_set_pointer ENDOF
    G_TYPE_BOXED   OF gvalue fb-address    g_value_set_boxed   ENDOF
    G_TYPE_VARIANT OF gvalue fb-address    g_value_set_variant ENDOF
    ROT ROT fb-set-instance
  ENDCASE ;

: fb-nth-value ( gvalues index -- gvalue ) /GValue * + ;

: fb-clear-value ( gvalue -- ) DUP GValue.g_type@ IF g_value_unset ELSE DROP THEN ;

: fb-free-values {: gvalues total -- :} total 0 ?DO gvalues I fb-nth-value fb-clear-value LOOP  gvalues g_free ;

\ Runs xt ( i*x gvalues -- j*x ) on n empty GValues, followed by n spare cells, and frees them even if it throws.
: fb-with-values ( i*x n xt -- j*x )
  {: total xt | gvalues :}  total /GValue CELL+ g_malloc0_n TO gvalues
  gvalues xt CATCH  gvalues total fb-free-values  THROW ;

: fb-keeping-place ( -- gvalue ) \ An empty GValue whose contents last while 15 more are kept.
  fb-state {: own :}  1 own fb-state.kept# +!
  own fb-state.kept  own fb-state.kept# @ 15 AND fb-nth-value  DUP fb-clear-value ;

: fb-dies-with? {: gvalue -- flag :} \ Might what it points to go when the GValue does?
  gvalue g_value_fits_pointer 0=  gvalue fb-kind G_TYPE_POINTER = OR IF FALSE EXIT THEN
  gvalue g_value_peek_pointer 0= IF FALSE EXIT THEN
  gvalue G_TYPE_OBJECT g_type_check_value_holds IF gvalue g_value_peek_pointer GObject.ref_count@ 1 = ELSE TRUE THEN ;

: fb-temporary-z ( z-addr|0 -- z-addr'|0 ) DUP IF ZCOUNT >Z THEN ;

: fb-outlive {: gvalue -- x|r :} \ As gvalue@, for a GValue that is about to be cleared.
  gvalue gvalue@
  gvalue fb-kind G_TYPE_STRING = IF fb-temporary-z EXIT THEN
  gvalue fb-dies-with? IF gvalue fb-keeping-place /GValue MOVE  gvalue /GValue ERASE THEN ;

\ Frees a string that GLib allocated, and gives a temporary copy, as from >Z.
: take-z ( z-addr -- z-addr' ) DUP fb-temporary-z  SWAP g_free ;

\ Gives up your reference to an object, but not yet: for a new object that a signal's handler returns.
: unref-later ( object -- object )
  DUP fb-object-type  fb-keeping-place SWAP g_value_init  OVER g_value_take_object ;
