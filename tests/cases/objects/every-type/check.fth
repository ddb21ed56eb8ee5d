\ Each fundamental type goes through a property, and through a signal as its argument and its result.
: MEMBER: ( gtype "name" -- ) >IN @ >R  DUP PROPERTY:  R> >IN !  1 OVER SIGNAL: ;
G_TYPE_OBJECT SUBCLASS: Sampler
  G_TYPE_CHAR MEMBER: char
  G_TYPE_UCHAR MEMBER: uchar
  G_TYPE_BOOLEAN MEMBER: boolean
  G_TYPE_INT MEMBER: int
  G_TYPE_UINT MEMBER: uint
  G_TYPE_LONG MEMBER: long
  G_TYPE_ULONG MEMBER: ulong
  G_TYPE_INT64 MEMBER: int64
  G_TYPE_UINT64 MEMBER: uint64
  G_TYPE_SOCKET_PROTOCOL MEMBER: enum
  G_TYPE_FILE_COPY_FLAGS MEMBER: flags
  G_TYPE_FLOAT MEMBER: float
  G_TYPE_DOUBLE MEMBER: double
  G_TYPE_STRING MEMBER: string
  G_TYPE_POINTER MEMBER: pointer
  G_TYPE_GTYPE MEMBER: gtype
  G_TYPE_DATE_TIME MEMBER: boxed
  G_TYPE_STRV MEMBER: strv
  G_TYPE_PARAM MEMBER: param
  G_TYPE_OBJECT MEMBER: object
  G_TYPE_ACTION MEMBER: interface
  G_TYPE_VARIANT MEMBER: variant
  G_TYPE_INT G_TYPE_DOUBLE G_TYPE_STRING G_TYPE_FLOAT 4 G_TYPE_NONE SIGNAL: mixed
END-SUBCLASS
Sampler object-new CONSTANT sample

: through-property ( x z-name -- x' ) {: name :}  sample name prop!  sample name prop@ ;
: through-signal ( x z-name xt -- x' )
  {: name xt | id :}  sample name xt signal-connect TO id  sample name signal-emit  sample id g_signal_handler_disconnect ;
: both ( x z-name -- x1 x2 ) 2DUP through-property ROT ROT ['] NIP through-signal ;
: both-floats ( z-name -- ) ( F: r -- r1 r2 ) FDUP DUP through-property FSWAP ['] DROP through-signal ;
: numbers ( x z-name -- ) both . . ;
: same ( x z-name -- ) OVER >R both R@ = . R> = . ;

.( defaults ) sample Z" int" prop@ .  sample Z" string" prop@ .  sample Z" variant" prop@ .  sample Z" double" prop@ F>S . CR
.( small ) -128 Z" char" numbers  255 Z" uchar" numbers  $100000000 Z" boolean" numbers  0 Z" boolean" numbers CR
.( int ) -2147483648 Z" int" numbers  -1 Z" uint" numbers CR
.( wide ) $8000000000000000 DUP Z" long" same Z" int64" same  -1 Z" ulong" same  -1 Z" uint64" same CR
.( enum ) -1 Z" enum" numbers  5 Z" flags" numbers CR
.( float ) 16777217e Z" float" both-floats F>S . F>S .  -16777217e Z" double" both-floats F>S . F>S . CR
.( string ) Z" text" Z" string" both .z SPACE .z SPACE  0 Z" string" numbers CR
.( pointer ) HERE Z" pointer" same  Sampler Z" gtype" same CR

1234567 g_date_time_new_from_unix_utc CONSTANT moment
.( boxed ) moment Z" boxed" both  moment g_date_time_unref  g_date_time_to_unix . g_date_time_to_unix .
Z" a" Z" b" 2 pointer-array CONSTANT letters
letters Z" strv" both  letters FREE THROW  ' .z strv-each SPACE ' .z strv-each CR

Z" go" Z" name" 1 G_TYPE_SIMPLE_ACTION object-new-with CONSTANT action
.( instances ) action Z" object" same  action Z" interface" same  0 Z" object" same
action @ Z" name" g_object_class_find_property Z" param" same CR
.( variant ) -7 g_variant_new_int32 Z" variant" both g_variant_get_int32 . g_variant_get_int32 . CR

: on-mixed ( object n z-addr data -- ) ( F: r1 r2 -- ) . .z SPACE . F>S . F>S . DROP ;
sample Z" mixed::detail" ' on-mixed 9 signal-connect-data DROP
.( mixed ) -1 2e Z" three" 4e sample Z" mixed::detail" signal-emit  0 0e 0 0e sample Z" mixed::other" signal-emit CR
DEPTH . FDEPTH .
