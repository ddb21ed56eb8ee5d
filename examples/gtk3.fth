\ A GTK 3 window: type a word and click Add to list it and chart its length. Escape quits.
\
\   forthbind import gtk/gtk.h --pkg gtk+-3.0 --callback nn-- --callback nnn--i -o gtk3-bindings.fth
\   forthbind run gtk3-bindings.fth examples/gtk3.fth

INCLUDE ./word-chart.fth

0 0 gtk_init
GTK_WINDOW_TOPLEVEL gtk_window_new CONSTANT window
gtk_entry_new                      CONSTANT entry
Z" Add" gtk_button_new_with_label  CONSTANT button
gtk_list_box_new                   CONSTANT word-list
gtk_drawing_area_new               CONSTANT chart

: add-word ( z-addr -- )
  ." added " DUP .z CR
  DUP -1 g_utf8_strlen remember  chart gtk_widget_queue_draw
  word-list GTK_CONTAINER SWAP gtk_label_new gtk_container_add  word-list gtk_widget_show_all ;

: on-add ( widget data -- )
  2DROP  entry GTK_ENTRY gtk_entry_get_text add-word
  entry GTK_ENTRY Z" " gtk_entry_set_text  entry gtk_widget_grab_focus ;
: on-draw ( widget cairo data -- handled? ) DROP NIP draw-chart c-TRUE ;
: on-key ( widget event data -- handled? )
  DROP GdkEventKey.keyval@ GDK_KEY_Escape = IF gtk_widget_destroy c-TRUE ELSE DROP c-FALSE THEN ;
: on-destroy ( widget data -- ) 2DROP gtk_main_quit ;

: listen ( widget signal fnptr -- ) 0 g_signal_connect DROP ;

: connect-signals ( -- )
  button Z" clicked"         ['] on-add     >callback(nn--)   listen
  entry  Z" activate"        ['] on-add     >callback(nn--)   listen
  chart  Z" draw"            ['] on-draw    >callback(nnn--i) listen
  window Z" key-press-event" ['] on-key     >callback(nnn--i) listen
  window Z" destroy"         ['] on-destroy >callback(nn--)   listen ;

: lay-out ( -- )
  gtk_grid_new GTK_GRID {: grid :}
  grid 8 gtk_grid_set_row_spacing  grid 8 gtk_grid_set_column_spacing  grid c-TRUE gtk_grid_set_column_homogeneous
  grid entry     0 0 1 1 gtk_grid_attach   grid button 1 0 1 1 gtk_grid_attach
  grid word-list 0 1 1 1 gtk_grid_attach   grid chart  1 1 1 1 gtk_grid_attach
  chart c-TRUE gtk_widget_set_vexpand
  window GTK_CONTAINER 8 gtk_container_set_border_width
  window GTK_CONTAINER grid gtk_container_add
  window GTK_WINDOW Z" Word lengths" gtk_window_set_title
  window GTK_WINDOW 440 200 gtk_window_set_default_size ;

lay-out connect-signals  window gtk_widget_show_all  gtk_main
#words @ . .( words) CR BYE
