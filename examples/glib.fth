\ GLib and GObject: a hash table, a GError, a subclass with a signal, and a main loop with a timeout.
\
\   forthbind import glib-object.h --pkg gobject-2.0 --objects -o glib-bindings.fth
\   forthbind run glib-bindings.fth examples/glib.fth

\ ---- A hash table whose hash and comparison are Forth words; here they only hand on to GLib's.

: table-demo ( -- )
  ['] g_str_hash >GHashFunc ['] g_str_equal >GEqualFunc g_hash_table_new {: moons :}
  moons Z" Earth" 1 GINT_TO_POINTER g_hash_table_insert DROP
  moons Z" Mars"  2 GINT_TO_POINTER g_hash_table_insert DROP
  ." Mars has " moons S" Mars" >Z g_hash_table_lookup GPOINTER_TO_INT . ." moons" CR
  moons g_hash_table_destroy ;

\ ---- A GError becomes a THROW.

: read-file-text ( z-path -- z-addr ) +out 0 +error g_file_get_contents DROP  out> @  ?error take-z ;

: error-demo ( -- )
  Z" /no/such/file" ['] read-file-text CATCH 0= IF .z EXIT THEN DROP
  last-error G_FILE_ERROR G_FILE_ERROR_NOENT g_error_matches
  IF ." No such file, says GLib" ELSE last-error GError.message@ .z THEN CR ;

\ ---- Counter: a GObject with a property, and a signal that carries an int.

G_TYPE_OBJECT SUBCLASS: Counter
  G_TYPE_INT PROPERTY: value
  G_TYPE_INT 1 G_TYPE_NONE SIGNAL: changed
END-SUBCLASS

: count-up {: self -- :}
  self Z" value" prop@ 1+  DUP self Z" value" prop!  self Z" changed" signal-emit ;

\ ---- A timeout counts up until the signal's handler ends the loop.

0 c-FALSE g_main_loop_new CONSTANT main-loop

: on-tick ( counter -- again? ) DUP count-up  Z" value" prop@ 13 < ;
: on-changed ( counter value -- ) NIP  ." changed to " DUP . CR  13 = IF main-loop g_main_loop_quit THEN ;

: loop-demo ( -- )
  10 Z" value" 1 Counter object-new-with {: self :}
  ." a new " self G_OBJECT_TYPE_NAME .z CR
  self Z" changed" ['] on-changed signal-connect DROP
  10 ['] on-tick >GSourceFunc self g_timeout_add DROP  main-loop g_main_loop_run
  self g_object_unref ;

table-demo error-demo loop-demo BYE
