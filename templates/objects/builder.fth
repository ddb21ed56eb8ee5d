\ ---- Objects: what builder files need in both GTK 3 and GTK 4.

: fb-fail-handler-name {: name -- :} \ Ends a message that may have begun with the class.
  name ZCOUNT fb-seek  fb-consider-words
  S" the handler " fb-say  name fb-say-z  S"  is no Forth word" fb-say  fb-fail-with-nearest ;

\ GTK's frames are in the way of a throw here. So an unknown handler gets a closure that throws, and the builder
\ remembers it for fb-check-handlers.
: fb-unknown-closure {: builder name | closure -- closure :}
  ['] fb-fail-handler-name  name g_intern_string  fb-without-arguments fb-with-data OR fb-new-closure TO closure
  builder Z" forthbind-unknown"  closure g_closure_ref  ['] g_closure_unref >GDestroyNotify g_object_set_data_full
  closure ;

: fb-named-closure {: builder name object swapped | xt closure -- closure :} \ The object is that of object="...".
  name ZCOUNT fb-find-word TO xt
  xt 0= IF builder name fb-unknown-closure EXIT THEN
  object 0= IF xt 0 0 fb-new-closure EXIT THEN
  xt object  swapped IF fb-swapped ELSE fb-with-data THEN fb-new-closure TO closure
  object closure g_object_watch_closure  closure ;

: fb-say-if-connected {: closure object -- closure :}
  object G_SIGNAL_MATCH_CLOSURE 0 0 closure 0 0 g_signal_handler_find IF
    S" in a " fb-say  object fb-type-of fb-say-type  S" , " fb-say
  THEN closure ;

: fb-check-handlers {: builder | closure objects -- :}
  builder Z" forthbind-unknown" g_object_get_data TO closure  closure 0= IF EXIT THEN
  builder gtk_builder_get_objects TO objects
  closure objects ['] fb-say-if-connected list-each DROP  objects g_slist_free
  closure fb-closure.data @ fb-fail-handler-name ;

: fb-name-after {: text length start start# | name# -- c-addr u :} \ Empty if the text lacks the start.
  text length start start# SEARCH IF start# /STRING ELSE DROP 0 THEN TO length TO text  0 TO name#
  BEGIN name# length < IF text name# + C@ fb-name-char? ELSE FALSE THEN WHILE name# 1+ TO name# REPEAT
  text name# ;

: fb-consider-meant {: text length | gtype -- :} \ GTK's message names an unknown signal or property, and its class.
  text length S" Invalid signal '" fb-name-after fb-seek
  text length S" for type '" fb-name-after >Z g_type_from_name ?DUP IF fb-consider-signals EXIT THEN
  text length S" Invalid property: " fb-name-after 2DUP >Z g_type_from_name TO gtype
  gtype 0= IF 2DROP EXIT THEN
  + text length + OVER - S" ." fb-name-after fb-seek  gtype fb-consider-properties ;

: fb-add-file {: builder path -- :}
  builder path +error gtk_builder_add_from_file DROP  ['] ?error CATCH 0= IF EXIT THEN
  last-error GError.message@ ZCOUNT 2DUP fb-consider-meant  fb-say fb-fail-with-nearest ;

: fb-check-started ( -- )
  gdk_display_get_default 0= IF S" GTK has not been started: call gtk_init, or wait for activate" fb-abort THEN ;

: fb-new-builder ( z-path xt -- builder ) \ The word ( builder z-path -- ) loads the file.
  {: path xt | builder :}  path fb-check-z  fb-check-started
  gtk_builder_new TO builder
  builder path xt CATCH ?DUP IF builder g_object_unref THROW THEN  builder ;
