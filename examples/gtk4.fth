\ A GTK 4 window: type a word and click Add to list it and chart its length. Escape quits.
\
\   forthbind import gtk/gtk.h --pkg gtk4 --objects -o gtk4-bindings.fth
\   forthbind run gtk4-bindings.fth examples/gtk4.fth

INCLUDE ./word-chart.fth

gtk_init
gtk_window_new                    CONSTANT window
gtk_entry_new                     CONSTANT entry
Z" Add" gtk_button_new_with_label CONSTANT button
gtk_list_box_new                  CONSTANT word-list
gtk_drawing_area_new              CONSTANT chart
gtk_event_controller_key_new      CONSTANT keys
0 c-FALSE g_main_loop_new         CONSTANT main-loop

: add-word ( z-addr -- )
  ." added " DUP .z CR
  DUP -1 g_utf8_strlen remember  chart gtk_widget_queue_draw
  word-list GTK_LIST_BOX SWAP gtk_label_new gtk_list_box_append ;

: on-add ( widget -- )
  DROP  entry Z" text" prop@ add-word
  Z" " entry Z" text" prop!  entry gtk_widget_grab_focus DROP ;
: on-draw {: area pen width height data -- :} pen draw-chart ;
: on-key {: controller keyval keycode modifiers -- handled? :}
  keyval GDK_KEY_Escape = DUP IF window gtk_window_close THEN ;
: on-destroy ( widget -- ) DROP main-loop g_main_loop_quit ;

: connect-signals ( -- )
  button Z" clicked"     ['] on-add     signal-connect DROP
  entry  Z" activate"    ['] on-add     signal-connect DROP
  keys   Z" key-pressed" ['] on-key     signal-connect DROP
  window Z" destroy"     ['] on-destroy signal-connect DROP
  GTK_PHASE_CAPTURE keys Z" propagation-phase" prop!  window keys gtk_widget_add_controller
  chart ['] on-draw >GtkDrawingAreaDrawFunc 0 0 gtk_drawing_area_set_draw_func ;

: pad-widget {: widget margin -- :}
  widget margin gtk_widget_set_margin_top    widget margin gtk_widget_set_margin_bottom
  widget margin gtk_widget_set_margin_start  widget margin gtk_widget_set_margin_end ;

: lay-out ( -- )
  gtk_grid_new GTK_GRID {: grid :}
  grid 8 gtk_grid_set_row_spacing  grid 8 gtk_grid_set_column_spacing  grid c-TRUE gtk_grid_set_column_homogeneous
  grid entry     0 0 1 1 gtk_grid_attach   grid button 1 0 1 1 gtk_grid_attach
  grid word-list 0 1 1 1 gtk_grid_attach   grid chart  1 1 1 1 gtk_grid_attach
  chart c-TRUE gtk_widget_set_vexpand  grid 8 pad-widget
  window GTK_WINDOW grid gtk_window_set_child
  window GTK_WINDOW Z" Word lengths" gtk_window_set_title
  window GTK_WINDOW 440 200 gtk_window_set_default_size ;

lay-out connect-signals  window GTK_WINDOW gtk_window_present  main-loop g_main_loop_run
#words @ . .( words) CR BYE
