\ GLib and GObject: a hash table, a GError, a subclass with a signal, and a main loop with a timeout.
\
\   forthbind import glib-object.h --pkg gobject-2.0 --variadic 'g_signal_new(n)' --variadic 'g_signal_emit(n)' \
\     --callback nin-- -o glib-bindings.fth
\   forthbind run glib-bindings.fth examples/glib.fth

\ ---- A hash table whose hash and comparison are Forth words; here they only hand on to GLib's.

: table-demo ( -- )
  ['] g_str_hash >GHashFunc ['] g_str_equal >GEqualFunc g_hash_table_new {: moons :}
  moons Z" Earth" 1 GINT_TO_POINTER g_hash_table_insert DROP
  moons Z" Mars"  2 GINT_TO_POINTER g_hash_table_insert DROP
  ." Mars has " moons S" Mars" >Z g_hash_table_lookup GPOINTER_TO_INT . ." moons" CR
  moons g_hash_table_destroy ;

\ ---- Out-parameters come back in the opposite order.

: error-demo ( -- )
  Z" /no/such/file" +out 0 +out g_file_get_contents  out> @ out> @ {: ok error contents :}
  ok IF contents g_free EXIT THEN
  error G_FILE_ERROR G_FILE_ERROR_NOENT g_error_matches
  IF ." No such file, says GLib" ELSE error GError.message@ .z THEN CR
  error g_error_free ;

\ ---- Counter: a GObject with one more cell, and a signal "changed" that carries an int.

: counter.value ( counter -- addr ) /GObject + ;
0 VALUE changed-signal

: counter-class-init ( class data -- )
  DROP G_TYPE_FROM_CLASS {: gtype :}
  Z" changed" gtype G_SIGNAL_RUN_LAST 0 0 0 0 G_TYPE_NONE 1 G_TYPE_INT g_signal_new(n) TO changed-signal ;
: counter-init ( counter class -- ) DROP 10 SWAP counter.value ! ;

G_TYPE_OBJECT Z" Counter"
/GObjectClass ' counter-class-init >GClassInitFunc
/GObject CELL+ ' counter-init >GInstanceInitFunc
0 g_type_register_static_simple CONSTANT counter-type

: count-up {: counter -- :}
  1 counter counter.value +!
  counter changed-signal 0 counter counter.value @ g_signal_emit(n) ;

\ ---- A timeout counts up until the signal's handler ends the loop.

0 c-FALSE g_main_loop_new CONSTANT main-loop

: on-tick ( counter -- again? ) DUP count-up  counter.value @ 13 < ;
: on-changed ( counter value data -- )
  DROP NIP  ." changed to " DUP . CR  13 = IF main-loop g_main_loop_quit THEN ;

: loop-demo ( -- )
  counter-type 0 g_object_new {: counter :}
  ." a new " counter G_OBJECT_TYPE_NAME .z CR
  counter Z" changed" ['] on-changed >callback(nin--) 0 g_signal_connect DROP
  10 ['] on-tick >GSourceFunc counter g_timeout_add DROP  main-loop g_main_loop_run
  counter g_object_unref ;

table-demo error-demo loop-demo BYE
