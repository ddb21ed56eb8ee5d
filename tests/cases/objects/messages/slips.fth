\ Each line makes one mistake, and its comment is what the message must say.
action Z" activat" ' DROP signal-connect  \ GSimpleAction has no signal activat; did you mean activate ?
action Z" notfy::name" ' DROP signal-connect  \ GSimpleAction has no signal notfy; did you mean notify ?
action Z" notify::enable" ' DROP signal-connect  \ GSimpleAction has no property enable; did you mean enabled ?
action Z" activate::x" signal-emit  \ the signal activate of GSimpleAction does not take the detail in activate::x
store Z" item-changed" signal-emit  \ GListStore has no signal item-changed; did you mean items-changed ?
0 Z" activate" ' DROP signal-connect  \ an object is wanted here, not 0
16 allocate-zeroed Z" name" prop@  \ an object is wanted here, but this is none
action 0 prop@  \ GSimpleAction has no property
Z" x" action Z" name" prop!  \ the property name of GSimpleAction can be set only by object-new-with
0 action Z" state-type" prop!  \ the property state-type of GSimpleAction cannot be set
99 client Z" protocol" prop!  \ the property protocol of GSocketClient does not take that value
action client Z" local-address" prop!  \ a GSocketAddress is wanted here, not a GSimpleAction
1 Z" timeuot" 1 G_TYPE_SOCKET_CLIENT object-new-with  \ GSocketClient has no property timeuot; did you mean timeout ?
G_TYPE_SOCKET_CLIENT DUP object-new-with  \ wants the count of properties
G_TYPE_INPUT_STREAM object-new  \ GInputStream is abstract
G_TYPE_INT object-new  \ the type of an object is wanted here, not gint
: short DROP ; ' short activated-by  \ the handler short of the signal activate of GSimpleAction must have the effect ( GSimpleAction GVariant -- )
:NONAME 2DROP 2DROP ; activated-by  \ must have the effect ( GSimpleAction GVariant -- )
:NONAME 2DROP DROP 1 ; activated-by  \ must have the effect ( GSimpleAction GVariant -- )
:NONAME 2DROP 1e ; activated-by  \ must have the effect ( GSimpleAction GVariant -- )
:NONAME 2DROP FDROP 0 ; weighed-by  \ the signal weigh of Scale must have the effect ( Scale data -- ) ( F: gfloat -- gdouble )
?error  \ ?error has no +error before it
Z" /no/such/file" +out 0 +error g_file_get_contents ?error  \ No such file or directory
G_TYPE_INT PROPERTY: size  \ belongs between SUBCLASS: and END-SUBCLASS
END-SUBCLASS  \ END-SUBCLASS has no SUBCLASS: before it
G_TYPE_OBJECT SUBCLASS: Scale  \ there is a type Scale already
G_TYPE_OBJECT SUBCLASS: Ab  \ Ab is too short
G_TYPE_OBJECT SUBCLASS: Open G_TYPE_OBJECT SUBCLASS: Next  \ Open has no END-SUBCLASS
G_TYPE_OBJECT SUBCLASS: Open G_TYPE_INT PROPERTY: done?  \ a name is wanted that starts with a letter
G_TYPE_OBJECT SUBCLASS: Open G_TYPE_NONE PROPERTY: size  \ the type of a value is wanted here, not void
G_TYPE_OBJECT SUBCLASS: Open G_TYPE_INT PROPERTY: a-b G_TYPE_INT PROPERTY: a_b  \ Open has a property a-b already
G_TYPE_OBJECT SUBCLASS: Open Open object-new G_TYPE_INT PROPERTY: size  \ Open was used before its END-SUBCLASS
G_TYPE_OBJECT SUBCLASS: Open G_TYPE_INT G_TYPE_NONE SIGNAL: go  \ SIGNAL: wants the count of parameters
G_TYPE_OBJECT SUBCLASS: Open G_TYPE_OBJECT IMPLEMENTS:  \ IMPLEMENTS: wants the type of an interface, not GObject
G_TYPE_OBJECT SUBCLASS: Open ' DROP OVERRIDE: GObjectClass.finalise  \ did you mean GObjectClass.finalize ?
G_TYPE_OBJECT SUBCLASS: Open ' DROP OVERRIDE: GObjectClass.flags  \ GObjectClass.flags that can be a Forth word
G_TYPE_OBJECT SUBCLASS: Open ' DROP OVERRIDE: GInputStreamClass.skip  \ GInputStreamClass belongs neither to a parent of Open
G_TYPE_OBJECT SUBCLASS: Open ' DROP OVERRIDE: GListModelInterface.get_item  \ nor to the interface that IMPLEMENTS: last named
action Z" go" ' DROP add-action  \ GSimpleAction holds no actions
Z" w.ui" ui-load  \ ui-load needs GTK
action S" name" prop@  \ a C string is wanted here, as from Z" or >Z, not a length
S" x" Z" name" 1 G_TYPE_SIMPLE_ACTION object-new-with  \ a C string is wanted here
5 Scale object-new Z" weigh" signal-emit  \ a float is wanted here
1 client Z" local-address" prop!  \ a GSocketAddress is wanted here, not a small number
Z" /no/such/file" PAD 0 +error :NONAME +error 1 THROW ; CATCH DROP g_file_get_contents ?error  \ No such file or directory
$100000000 client Z" timeout" prop!  \ that number is too large for a guint
:NONAME 2DROP 5 Scale object-new Z" weigh" signal-emit ; activated-by  \ a float is wanted here
G_TYPE_FILE object-new  \ the type of an object is wanted here, not the interface GFile
Z" enabled" action prop@  \ an object is wanted here, but this is none
5 action Z" activate" signal-emit  \ a GVariant is wanted here, not a small number
action ' DROP model-each  \ GSimpleAction is no GListModel
