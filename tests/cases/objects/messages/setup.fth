Z" save" 0 g_simple_action_new CONSTANT action
G_TYPE_OBJECT g_list_store_new CONSTANT store
G_TYPE_SOCKET_CLIENT object-new CONSTANT client
G_TYPE_OBJECT SUBCLASS: Scale
  G_TYPE_FLOAT 1 G_TYPE_DOUBLE SIGNAL: weigh
END-SUBCLASS
: activated-by ( xt -- ) action Z" activate" ROT signal-connect DROP  action 0 g_action_activate ;
: weighed-by ( xt -- ) Scale object-new TUCK Z" weigh" ROT 0 signal-connect-data DROP  1e Z" weigh" signal-emit ;
