\ ---- Objects: the description of a property that takes every value of its type.

-1 1 RSHIFT CONSTANT fb-largest

: fb-float-range ( F: -- lowest highest default ) $7FF0000000000000 BITS>F FDUP FNEGATE FSWAP  0 BITS>F ;

: fb-first-member ( enum-gtype -- n ) \ Zero, if that is a member.
  fb-class DUP 0 g_enum_get_value IF DROP 0 ELSE GEnumClass.values@ GEnumValue.value@ THEN ;

: fb-new-pspec {: name gtype | kind -- pspec :}
  name 0 0
  gtype G_TYPE_GTYPE = IF G_TYPE_NONE G_PARAM_READWRITE g_param_spec_gtype EXIT THEN
  gtype G_TYPE_OBJECT g_type_is_a IF gtype G_PARAM_READWRITE g_param_spec_object EXIT THEN
  gtype g_type_fundamental TO kind
  kind G_TYPE_CHAR    = IF -128 127 0                       G_PARAM_READWRITE g_param_spec_char    EXIT THEN
  kind G_TYPE_UCHAR   = IF 0 -1 0                           G_PARAM_READWRITE g_param_spec_uchar   EXIT THEN
  kind G_TYPE_BOOLEAN = IF 0                                G_PARAM_READWRITE g_param_spec_boolean EXIT THEN
  kind G_TYPE_INT     = IF $7FFFFFFF DUP INVERT SWAP 0      G_PARAM_READWRITE g_param_spec_int     EXIT THEN
  kind G_TYPE_UINT    = IF 0 -1 0                           G_PARAM_READWRITE g_param_spec_uint    EXIT THEN
  kind G_TYPE_LONG    = IF fb-largest INVERT fb-largest 0   G_PARAM_READWRITE g_param_spec_long    EXIT THEN
  kind G_TYPE_ULONG   = IF 0 -1 0                           G_PARAM_READWRITE g_param_spec_ulong   EXIT THEN
  kind G_TYPE_INT64   = IF fb-largest INVERT fb-largest 0   G_PARAM_READWRITE g_param_spec_int64   EXIT THEN
  kind G_TYPE_UINT64  = IF 0 -1 0                           G_PARAM_READWRITE g_param_spec_uint64  EXIT THEN
  kind G_TYPE_ENUM    = IF gtype gtype fb-first-member      G_PARAM_READWRITE g_param_spec_enum    EXIT THEN
  kind G_TYPE_FLAGS   = IF gtype 0                          G_PARAM_READWRITE g_param_spec_flags   EXIT THEN
  kind G_TYPE_FLOAT   = IF fb-float-range                   G_PARAM_READWRITE g_param_spec_float   EXIT THEN
  kind G_TYPE_DOUBLE  = IF fb-float-range                   G_PARAM_READWRITE g_param_spec_double  EXIT THEN
  kind G_TYPE_STRING  = IF 0                                G_PARAM_READWRITE g_param_spec_string  EXIT THEN
  kind G_TYPE_POINTER = IF                                  G_PARAM_READWRITE g_param_spec_pointer EXIT THEN
  kind G_TYPE_BOXED   = IF gtype                            G_PARAM_READWRITE g_param_spec_boxed   EXIT THEN
  kind G_TYPE_PARAM   = IF gtype                            G_PARAM_READWRITE g_param_spec_param   EXIT THEN
  kind G_TYPE_VARIANT = IF Z" *" 0                          G_PARAM_READWRITE g_param_spec_variant EXIT THEN
  S" the property " fb-say  name fb-say-z  S"  cannot have the type " fb-say  gtype fb-say-type  fb-fail ;
