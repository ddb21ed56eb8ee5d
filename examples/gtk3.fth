\ A GTK 3 window: type a word and click Add to list it and chart its length. Escape quits.
\
\   forthbind import gtk/gtk.h --pkg gtk+-3.0 --objects -o gtk3-bindings.fth
\   forthbind run gtk3-bindings.fth examples/gtk3.fth

INCLUDE ./word-chart.fth

0 0 gtk_init
Z" Word lengths" Z" title"  440 Z" default-width"  200 Z" default-height"  8 Z" border-width"
4 GTK_TYPE_WINDOW object-new-with  CONSTANT window
gtk_entry_new                      CONSTANT entry
Z" Add" gtk_button_new_with_label  CONSTANT button
gtk_list_box_new                   CONSTANT word-list
gtk_drawing_area_new               CONSTANT chart

: add-word ( z-addr -- )
  ." added " DUP .z CR
  DUP -1 g_utf8_strlen remember  chart gtk_widget_queue_draw
  word-list SWAP gtk_label_new gtk_container_add  word-list gtk_widget_show_all ;

: on-add ( widget -- )
  DROP  entry Z" text" prop@ add-word
  Z" " entry Z" text" prop!  entry gtk_widget_grab_focus ;
: on-draw ( widget cairo -- handled? ) NIP draw-chart TRUE ;
: on-key ( widget event -- handled? )
  GdkEventKey.keyval@ GDK_KEY_Escape = IF gtk_widget_destroy TRUE ELSE DROP FALSE THEN ;
: on-destroy ( widget -- ) DROP gtk_main_quit ;

: connect-signals ( -- )
  button Z" clicked"         ['] on-add     signal-connect DROP
  entry  Z" activate"        ['] on-add     signal-connect DROP
  chart  Z" draw"            ['] on-draw    signal-connect DROP
  window Z" key-press-event" ['] on-key     signal-connect DROP
  window Z" destroy"         ['] on-destroy signal-connect DROP ;

: lay-out ( -- )
  8 Z" row-spacing"  8 Z" column-spacing"  TRUE Z" column-homogeneous"  3 GTK_TYPE_GRID object-new-with {: grid :}
  grid entry     0 0 1 1 gtk_grid_attach   grid button 1 0 1 1 gtk_grid_attach
  grid word-list 0 1 1 1 gtk_grid_attach   grid chart  1 1 1 1 gtk_grid_attach
  TRUE chart Z" vexpand" prop!
  window grid gtk_container_add ;

lay-out connect-signals  window gtk_widget_show_all  gtk_main
#words @ . .( words) CR BYE
