\ ---- Objects: what differs in GTK 4, which asks a builder's scope for each handler's closure.

: fb-create-closure {: scope builder name flags other error -- closure :}
  builder name other flags GTK_BUILDER_CLOSURE_SWAPPED AND fb-named-closure ;

: fb-init-scope ( table data -- )
  DROP  ['] fb-create-closure >GtkBuilderScopeInterface.create_closure SWAP GtkBuilderScopeInterface.create_closure! ;

: fb-scope-type ( -- gtype ) \ GTK's own scope, but for that one method.
  Z" ForthBuilderScope" g_type_from_name ?DUP IF EXIT THEN
  GTK_TYPE_BUILDER_CSCOPE Z" ForthBuilderScope" fb-register
  DUP GTK_TYPE_BUILDER_SCOPE ['] fb-init-scope fb-implement ;

: fb-load-ui {: builder path -- :}
  fb-scope-type object-new  builder OVER gtk_builder_set_scope  g_object_unref
  builder path fb-add-file
  builder fb-check-handlers ;

\ Loads a GtkBuilder file. Each handler named there is the Forth word of that name.
: ui-load ( z-path -- builder ) ['] fb-load-ui fb-new-builder ;

: fb-builder-id {: object -- z-id|0 :}
  object GTK_TYPE_BUILDABLE g_type_check_instance_is_a IF object gtk_buildable_get_buildable_id
  ELSE object Z" gtk-builder-id" g_object_get_data THEN ;

: fb-note-css-error {: provider section error place -- :} \ Keeps the first, with its file and line.
  place @  error GError.domain@ gtk_css_parser_warning_quark = OR IF EXIT THEN
  section gtk_css_section_to_string take-z fb-say-z  S" : " fb-say  error GError.message@ fb-say-z
  place error GError.domain@ error GError.code@ fb-take-message >Z g_set_error_literal ;

: fb-use-css {: provider path -- :}
  provider Z" parsing-error" ['] fb-note-css-error +error signal-connect-data DROP
  provider path gtk_css_provider_load_from_path ?error
  gdk_display_get_default provider GTK_STYLE_PROVIDER_PRIORITY_APPLICATION gtk_style_context_add_provider_for_display ;

: fb-parse-keys ( z-keys key-addr modifiers-addr -- ) gtk_accelerator_parse DROP ;
