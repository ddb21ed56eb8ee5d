\ ---- Objects: what differs in GTK 3.

: fb-connect-named {: builder object signal name other flags unused -- :}
  object  object signal fb-signal
  builder name other flags G_CONNECT_SWAPPED AND fb-named-closure
  flags G_CONNECT_AFTER AND 0<> 1 AND g_signal_connect_closure_by_id DROP ;

: fb-load-ui {: builder path -- :}
  builder path fb-add-file
  builder ['] fb-connect-named >GtkBuilderConnectFunc 0 gtk_builder_connect_signals_full
  builder fb-check-handlers ;

\ Loads a GtkBuilder file. Each handler named there is the Forth word of that name.
: ui-load ( z-path -- builder ) ['] fb-load-ui fb-new-builder ;

: fb-builder-id {: object -- z-id|0 :}
  object GTK_TYPE_BUILDABLE g_type_check_instance_is_a IF object gtk_buildable_get_name
  ELSE object Z" gtk-builder-name" g_object_get_data THEN ;

: fb-use-css {: provider path -- :}
  provider path +error gtk_css_provider_load_from_path DROP ?error
  gdk_screen_get_default provider GTK_STYLE_PROVIDER_PRIORITY_APPLICATION gtk_style_context_add_provider_for_screen ;

: fb-parse-keys ( z-keys key-addr modifiers-addr -- ) gtk_accelerator_parse ;
