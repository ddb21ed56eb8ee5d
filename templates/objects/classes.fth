\ ---- Objects: subclasses.
\
\ SUBCLASS: registers the type at once, so that its members can name it. Properties and methods wait in a list until
\ GLib makes the class and its interfaces, which END-SUBCLASS asks for.

BEGIN-STRUCTURE /fb-member
  FIELD: fb-member.next
  FIELD: fb-member.class   \ The gtype of the class that has it.
  FIELD: fb-member.table   \ The same, or the gtype of one of its interfaces.
  FIELD: fb-member.offset  \ Of a method in that table; 0 for a property.
  FIELD: fb-member.item    \ The method's function pointer, or the property's GParamSpec.
END-STRUCTURE

VARIABLE fb-members  0 fb-members !

VARIABLE fb-defining  0 fb-defining !  \ The gtype between SUBCLASS: and END-SUBCLASS.

VARIABLE fb-interface  0 fb-interface !  \ The interface that it last named.

: fb-open-class ( -- gtype )
  fb-defining @ 0= IF S" this word belongs between SUBCLASS: and END-SUBCLASS" fb-abort THEN
  fb-defining @ g_type_class_peek IF
    fb-defining @ fb-say-type  S"  was used before its END-SUBCLASS, and cannot change now" fb-say  fb-fail
  THEN fb-defining @ ;

: fb-add-member {: table offset item | member -- :} \ At the end, so that properties keep their order.
  /fb-member g_malloc0 TO member
  fb-defining @ member fb-member.class !  table member fb-member.table !
  offset member fb-member.offset !  item member fb-member.item !
  member fb-members BEGIN DUP @ WHILE @ REPEAT ! ;

: fb-install-property {: class pspec -- :}
  class GObjectClass.set_property@ 0= IF
    ['] fb-set-stored >GObjectClass.set_property class GObjectClass.set_property!
  THEN
  class GObjectClass.get_property@ 0= IF
    ['] fb-get-stored >GObjectClass.get_property class GObjectClass.get_property!
  THEN
  class  pspec fb-stored-mark g_param_spec_get_qdata  pspec g_object_class_install_property ;

: fb-install {: table member -- :}
  member fb-member.item @  member fb-member.offset @ ?DUP IF table + ! ELSE table SWAP fb-install-property THEN ;

: fb-fill-table {: table gtype | member -- :} \ A class and an interface's table both start with their own gtype.
  fb-members @ TO member
  BEGIN member WHILE
    member fb-member.class @ gtype =  member fb-member.table @ table @ = AND IF table member fb-install THEN
    member fb-member.next @ TO member
  REPEAT ;

: fb-init-class ( class data -- ) DROP DUP GTypeClass.g_type@ fb-fill-table ;

: fb-register {: parent name -- gtype|0 :}
  parent fb-answer g_type_query
  parent name  fb-answer GTypeQuery.class_size@ ['] fb-init-class >GClassInitFunc
  fb-answer GTypeQuery.instance_size@ 0 0 g_type_register_static_simple ;

: fb-letter? ( char -- flag ) fb-fold [CHAR] a [CHAR] z 1+ WITHIN ;

: fb-name-char? {: c -- flag :} c fb-letter?  c [CHAR] 0 [CHAR] 9 1+ WITHIN OR  c [CHAR] - = OR  c [CHAR] _ = OR ;

: fb-parse-name ( "name" -- z-name ) \ GLib has one rule for the names of properties and signals, and types may keep it.
  PARSE-NAME {: name length :}
  length IF name C@ fb-letter? ELSE FALSE THEN  length 0 ?DO name I + C@ fb-name-char? AND LOOP
  0= IF
    S" a name is wanted that starts with a letter and has only letters, digits, - and _, not '" fb-say
    name length fb-say  S" '" fb-say  fb-fail
  THEN name length >Z ;

\ Starts a class. The name becomes a word ( -- gtype ), and is GLib's name for the type too.
: SUBCLASS: ( parent-gtype "name" -- )
  >IN @ fb-parse-name {: parent start name :}
  fb-defining @ IF fb-defining @ fb-say-type  0 fb-defining !  S"  has no END-SUBCLASS" fb-say  fb-fail THEN
  parent fb-check-class
  name ZCOUNT NIP 3 < IF name fb-say-z  S"  is too short: a type's name has three letters" fb-say  fb-fail THEN
  name g_type_from_name IF S" there is a type " fb-say  name fb-say-z  S"  already" fb-say  fb-fail THEN
  parent name fb-register fb-defining !
  fb-defining @ 0= IF parent fb-say-type  S"  cannot have a subclass" fb-say  fb-fail THEN
  0 fb-interface !  start >IN !  fb-defining @ CONSTANT ;

\ Ends a class, and has GLib make it.
: END-SUBCLASS ( -- )
  fb-defining @ 0= IF S" END-SUBCLASS has no SUBCLASS: before it" fb-abort THEN
  fb-defining @  0 fb-defining !  fb-class DROP ;

: fb-check-value-type {: gtype -- :}
  gtype g_type_check_is_value_type IF EXIT THEN
  S" the type of a value is wanted here, not " fb-say  gtype fb-say-type  fb-fail ;

: fb-property-quark {: gtype pspec | key is-taken -- quark :} \ A new one, which no other data of an object has.
  Z" forthbind " g_string_new  gtype g_type_name g_string_append  Z" :" g_string_append
  pspec GParamSpec.name@ g_string_append TO key
  key GString.str@ g_quark_try_string TO is-taken
  key GString.str@ g_quark_from_string  key 1 g_string_free DROP
  is-taken IF
    gtype fb-say-type  S"  has a property " fb-say  pspec GParamSpec.name@ fb-say-z  S"  already" fb-say  fb-fail
  THEN ;

\ Gives the class a property that keeps its value, notifies, and is released with the object.
: PROPERTY: ( gtype "name" -- )
  fb-open-class fb-parse-name {: gtype class name | pspec :}
  gtype fb-check-value-type  name gtype fb-new-pspec TO pspec
  pspec fb-stored-mark class pspec fb-property-quark g_param_spec_set_qdata
  class 0 pspec fb-add-member ;

\ Gives the class a signal with n parameters. G_TYPE_NONE is the type of no result.
: SIGNAL: ( gtype1 .. gtypen n result-gtype "name" -- )
  fb-open-class fb-parse-name {: total result-type class name | gtypes :}
  total 0 DEPTH WITHIN 0= IF S" SIGNAL: wants the count of parameters below the result's type" fb-abort THEN
  result-type G_TYPE_NONE <> IF result-type fb-check-value-type THEN
  total 0 ?DO I PICK fb-plain-type fb-check-value-type LOOP
  total pointer-array TO gtypes
  name class G_SIGNAL_RUN_LAST G_SIGNAL_DETAILED OR 0 0 0 0 result-type total gtypes g_signal_newv  gtypes FREE THROW
  0= IF class fb-say-type  S"  has a signal " fb-say  name fb-say-z  S"  already" fb-say  fb-fail THEN ;

: fb-implement {: gtype interface xt -- :} \ The word ( table gtype -- ) fills the interface's table.
  fb-answer /GInterfaceInfo ERASE
  xt >GInterfaceInitFunc fb-answer GInterfaceInfo.interface_init!
  gtype fb-answer GInterfaceInfo.interface_data!
  gtype interface fb-answer g_type_add_interface_static ;

\ Gives the class an interface, whose methods OVERRIDE: can then name.
: IMPLEMENTS: ( gtype -- )
  fb-open-class {: interface class :}
  interface g_type_fundamental G_TYPE_INTERFACE <> IF
    S" IMPLEMENTS: wants the type of an interface, not " fb-say  interface fb-say-type  fb-fail
  THEN
  class interface ['] fb-fill-table fb-implement
  class interface g_type_is_a 0= IF
    class fb-say-type  S"  lacks a prerequisite of " fb-say  interface fb-say-type  fb-fail
  THEN  interface fb-interface ! ;

: fb-named-after? {: record length gtype | name name# -- flag :} \ Is it the record of this type's methods?
  gtype g_type_name ZCOUNT TO name# TO name
  record length name# MIN name name# COMPARE IF FALSE EXIT THEN
  record length name# /STRING
  2DUP S" Class" COMPARE 0= >R  2DUP S" Iface" COMPARE 0= >R  2DUP S" Interface" COMPARE 0= >R
  NIP 0= R> OR R> OR R> OR ;

: fb-table-for {: record length | class gtype -- gtype :} \ The class being defined, or its interface.
  fb-open-class TO class
  fb-interface @ IF record length fb-interface @ fb-named-after? IF fb-interface @ EXIT THEN THEN
  class TO gtype
  BEGIN gtype g_type_parent TO gtype  gtype WHILE record length gtype fb-named-after? IF class EXIT THEN REPEAT
  record length fb-say  S"  belongs neither to a parent of " fb-say  class fb-say-type
  S"  nor to the interface that IMPLEMENTS: last named" fb-say  fb-fail ;

: fb-fail-method {: name length -- :}
  name length fb-seek  fb-consider-words
  S" the bindings have no virtual method " fb-say  name length fb-say
  fb-nearest-distance @ 0= IF S"  that can be a Forth word" fb-say  fb-fail THEN
  fb-nearest-distance @ 4 > IF S" ; does --allow keep its record?" fb-say  fb-fail THEN
  fb-fail-with-nearest ;

\ Makes the word a virtual method of the class, or of the interface last named. It is called as C declares it.
: OVERRIDE: ( xt "Record.field" -- )
  PARSE-NAME {: xt name length | field maker :}
  name length fb-find-word TO field
  S" >" fb-say  name length fb-say  fb-take-message fb-find-word TO maker
  field 0= maker 0= OR IF name length fb-fail-method THEN
  name length 2DUP S" ." SEARCH DROP NIP - fb-table-for
  0 field EXECUTE  xt maker EXECUTE  fb-add-member ;

\ The class of a type's parent, whose virtual methods an override can go on to.
: parent-class ( gtype -- class )
  DUP fb-check-class  g_type_parent DUP 0= IF S" GObject has no parent" fb-abort THEN  fb-class ;
