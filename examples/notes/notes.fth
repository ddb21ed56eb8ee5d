#!/usr/bin/env forthbind
\ Notes, in GTK 4. Type one and click Add. Ctrl-R reads notes.txt again; Ctrl-Q quits.
C-INCLUDE gtk/gtk.h --pkg gtk4 --objects

G_TYPE_OBJECT SUBCLASS: Note
  G_TYPE_STRING PROPERTY: text
  G_TYPE_DOUBLE PROPERTY: weight
END-SUBCLASS

Z" org.example.Notes" G_APPLICATION_NON_UNIQUE gtk_application_new CONSTANT app
S" notes.txt" source-path >Z g_file_new_for_path CONSTANT notes-file
S" notes.css" source-path keep-z CONSTANT css-path
S" notes.ui"  source-path keep-z CONSTANT ui-path
0 VALUE builder
: ui ( z-id -- object ) builder SWAP ui-object ;

: weigh ( z-text -- ) ( F: -- r ) -1 g_utf8_strlen S>F 2e F/ ;
: add-note {: text -- :}
  text C@ 0= IF EXIT THEN
  text Z" text"  text weigh Z" weight"  2 Note object-new-with {: note :}
  Z" notes" ui note g_list_store_append  note g_object_unref ;

: on-loaded ( file result data -- )
  DROP +out 0 0 +error g_file_load_contents_finish DROP ?error
  Z" notes" ui g_list_store_remove_all
  out> @ take-z Z\" \n" -1 g_strsplit  DUP ['] add-note strv-each  g_strfreev ;
: reload ( -- )
  notes-file 0 ['] on-loaded >GAsyncReadyCallback 0 g_file_load_contents_async ;
: leave-app ( -- ) app g_application_quit ;

: text-of ( note -- z-text ) Z" text" prop@ ;
: weight-of ( note -- z-text ) Z" weight" prop@ 10e F* F>D <# # '.' HOLD #S #> >Z ;
: note-in ( cell -- note ) Z" item" prop@ ;
: show-in ( z-text cell -- ) Z" child" prop@ Z" label" prop! ;

\ The handlers that notes.ui names.
: on-setup ( factory cell -- )
  NIP  0e Z" xalign" 1 GTK_TYPE_LABEL object-new-with gtk_list_item_set_child ;
: on-bind-text ( factory cell -- ) NIP DUP note-in text-of SWAP show-in ;
: on-bind-weight ( factory cell -- ) NIP DUP note-in weight-of SWAP show-in ;
: on-add ( widget -- )
  DROP  Z" entry" ui text-of add-note  Z" " Z" entry" ui Z" text" prop! ;
: on-changed {: notes position removed added -- :}
  notes g_list_model_get_n_items 0 <# S"  notes" HOLDS #S #> >Z
  Z" status" ui Z" label" prop! ;
: on-row ( view position -- )
  NIP Z" notes" ui SWAP g_list_model_get_item {: note :}
  note text-of .z ."  weighs " note weight-of .z CR  note g_object_unref ;

: on-activate ( app -- )
  css-path css-load  ui-path ui-load TO builder
  Z" window" ui Z" application" prop!
  Z" window" ui gtk_window_present  reload ;

app Z" reload" ' reload add-action
app Z" quit" ' leave-app add-action
app Z" app.reload" Z" <Control>r" set-shortcut
app Z" app.quit" Z" <Control>q" set-shortcut
app Z" activate" ' on-activate signal-connect DROP
app 0 0 g_application_run (bye)
