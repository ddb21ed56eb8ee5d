\ ---- Objects: Gio's actions and list models.

\ Gives an application, a window or another GActionMap an action that runs xt ( -- ).
: add-action ( map z-name xt -- )
  {: map name xt | action :}
  map fb-object-type G_TYPE_ACTION_MAP g_type_is_a 0= IF
    map fb-type-of fb-say-type  S"  holds no actions" fb-say  fb-fail
  THEN
  name g_action_name_is_valid 0= IF S" an action cannot have the name " fb-say  name fb-say-z  fb-fail THEN
  name 0 g_simple_action_new TO action
  action Z" activate" xt 0 fb-without-arguments fb-connect DROP
  map action g_action_map_add_action  action g_object_unref ;

\ Runs xt ( i*x object -- j*x ) on each item of a GListModel. The item is borrowed.
: model-each ( i*x model xt -- j*x )
  {: model xt | position item :}  0 TO position
  model fb-object-type G_TYPE_LIST_MODEL g_type_is_a 0= IF
    model fb-type-of fb-say-type  S"  is no GListModel" fb-say  fb-fail
  THEN
  BEGIN model position g_list_model_get_item TO item  item WHILE
    item xt CATCH  item g_object_unref  THROW  position 1+ TO position
  REPEAT ;
