\ ---- Objects: a builder's objects, style sheets and keys, in both GTK 3 and GTK 4.

: fb-consider-id ( object -- ) fb-builder-id ZCOUNT fb-consider ;

\ The object that has this id in a builder's file. It is borrowed.
: ui-object ( builder z-id -- object )
  {: builder id | objects :}
  builder fb-object-type GTK_TYPE_BUILDER g_type_is_a 0= IF S" ui-object wants a GtkBuilder" fb-abort THEN
  builder id gtk_builder_get_object ?DUP IF EXIT THEN
  id ZCOUNT fb-seek  builder gtk_builder_get_objects TO objects
  objects ['] fb-consider-id list-each  objects g_slist_free
  builder fb-type-of S" object" fb-fail-unknown ;

\ Styles the whole application with a CSS file. A mistake in the file throws.
: css-load ( z-path -- )
  {: path | provider :}  path fb-check-z  fb-check-started
  gtk_css_provider_new TO provider
  provider path ['] fb-use-css CATCH  provider g_object_unref  THROW ;

\ Has keys such as <Control>q activate an action such as app.quit, in place of any that did before.
: set-shortcut ( app z-action z-keys -- )
  {: app action keys :}  keys fb-check-z
  app fb-object-type GTK_TYPE_APPLICATION g_type_is_a 0= IF S" set-shortcut wants a GtkApplication" fb-abort THEN
  action ZCOUNT S" ." SEARCH NIP NIP 0= IF
    S" a shortcut's action has a prefix, as in app." fb-say  action fb-say-z  fb-fail
  THEN
  keys fb-answer DUP CELL+ fb-parse-keys  fb-answer l@ 0= IF
    keys fb-say-z  S"  is no name of a key, such as <Control>q or F5" fb-say  fb-fail
  THEN
  keys 1 pointer-array TO keys  app action keys gtk_application_set_accels_for_action  keys FREE THROW ;
