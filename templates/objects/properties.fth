\ ---- Objects: making them, and their properties.

: fb-class ( gtype -- class ) DUP g_type_class_peek ?DUP IF NIP ELSE g_type_class_ref THEN ;

: fb-consider-properties ( gtype -- )
  fb-class fb-answer g_object_class_list_properties {: pspecs :}
  fb-answer l@ 0 ?DO pspecs I CELLS + @ GParamSpec.name@ ZCOUNT fb-consider LOOP  pspecs g_free ;

: fb-property {: gtype name -- pspec :}
  name fb-check-z
  name IF gtype fb-class name g_object_class_find_property  ?DUP IF EXIT THEN THEN
  name ZCOUNT fb-seek  gtype fb-consider-properties  gtype S" property" fb-fail-unknown ;

: fb-property-of {: object name -- pspec :} name fb-check-z  object fb-object-type name fb-property ;

: fb-say-property {: pspec -- :}
  S" the property " fb-say  pspec GParamSpec.name@ fb-say-z
  S"  of " fb-say  pspec GParamSpec.owner_type@ fb-say-type ;

: fb-fail-property ( pspec c-addr u -- ) ROT fb-say-property  fb-say fb-fail ;

: fb-flagged? ( pspec flags -- flag ) SWAP GParamSpec.flags@ AND 0<> ;

: fb-fill-property ( x|r gvalue pspec -- ) \ GLib would only warn of a value that the property does not take.
  {: gvalue pspec :}
  pspec G_PARAM_WRITABLE fb-flagged? 0= IF pspec S"  cannot be set" fb-fail-property THEN
  gvalue pspec GParamSpec.value_type@ g_value_init gvalue!
  pspec gvalue g_param_value_validate  pspec G_PARAM_LAX_VALIDATION fb-flagged? 0= AND IF
    pspec S"  does not take that value" fb-fail-property
  THEN ;

\ A property of PROPERTY: keeps its value in the object's data, under a quark that is also the property's number.
: fb-stored-mark ( -- quark ) Z" forthbind-stored" g_quark_from_string ;

: fb-get-stored {: object quark gvalue pspec -- :}
  object quark g_object_get_qdata ?DUP IF gvalue g_value_copy ELSE pspec gvalue g_param_value_set_default THEN ;

: fb-free-stored ( gvalue -- ) G_TYPE_VALUE SWAP g_boxed_free ;

: fb-set-stored {: object quark gvalue pspec -- :}
  object quark  G_TYPE_VALUE gvalue g_boxed_copy  ['] fb-free-stored >GDestroyNotify g_object_set_qdata_full ;

: fb-get-in-finalizer {: object pspec gvalue | quark -- :} \ GLib would take a reference, which is too late now.
  pspec fb-stored-mark g_param_spec_get_qdata TO quark
  quark 0= IF pspec S"  cannot be read while the object is finalized" fb-fail-property THEN
  object quark gvalue pspec fb-get-stored ;

: fb-get-property {: object pspec gvalue -- x|r :}
  gvalue pspec GParamSpec.value_type@ g_value_init DROP
  object GObject.ref_count@ IF object pspec GParamSpec.name@ gvalue g_object_get_property
  ELSE object pspec gvalue fb-get-in-finalizer THEN
  gvalue fb-outlive ;

\ A property's value. A string is a temporary copy, an object is borrowed, and a boxed value lasts for 15 more.
: prop@ ( object z-name -- x|r )
  {: object name | pspec :}  object name fb-property-of TO pspec
  pspec G_PARAM_READABLE fb-flagged? 0= IF pspec S"  cannot be read" fb-fail-property THEN
  object pspec 1 ['] fb-get-property fb-with-values ;

: fb-set-property ( x|r object pspec gvalue -- )
  {: object pspec gvalue :}  gvalue pspec fb-fill-property  object pspec GParamSpec.name@ gvalue g_object_set_property ;

\ Sets a property. The object takes its own copy or reference.
: prop! ( x|r object z-name -- )
  {: object name | pspec :}  object name fb-property-of TO pspec
  pspec G_PARAM_CONSTRUCT_ONLY fb-flagged? IF pspec S"  can be set only by object-new-with" fb-fail-property THEN
  object pspec 1 ['] fb-set-property fb-with-values ;

: fb-check-class {: gtype -- :}
  gtype g_type_fundamental G_TYPE_OBJECT = IF EXIT THEN
  S" the type of an object is wanted here, not " fb-say
  gtype g_type_fundamental G_TYPE_INTERFACE = IF S" the interface " fb-say THEN  gtype fb-say-type  fb-fail ;

: fb-construct ( x1 z-name1 .. xn z-namen n gtype gvalues -- object )
  {: total gtype gvalues | names pspec nth :}  gvalues total fb-nth-value TO names
  total 0 ?DO
    total I - 1- TO nth  gtype SWAP fb-property TO pspec
    pspec GParamSpec.name@ names nth CELLS + !  gvalues nth fb-nth-value pspec fb-fill-property
  LOOP gtype total names gvalues g_object_new_with_properties ;

\ A new object with n properties set, construct-only ones too. The reference is yours, as from g_object_new.
: object-new-with ( x1 z-name1 .. xn z-namen n gtype -- object )
  {: total gtype :}  gtype fb-check-class
  gtype G_TYPE_FLAG_ABSTRACT g_type_test_flags IF
    gtype fb-say-type  S"  is abstract: make an object of one of its subclasses" fb-say  fb-fail
  THEN
  total 0 DEPTH FDEPTH + WITHIN 0= IF S" object-new-with wants the count of properties below the type" fb-abort THEN
  total gtype total ['] fb-construct fb-with-values ;

\ A new object. The reference is yours, as from g_object_new.
: object-new ( gtype -- object ) 0 SWAP object-new-with ;
