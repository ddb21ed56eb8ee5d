\ libadwaita: its widgets and a Forth subclass of one in a builder file, and a signal with a detail.
adw_init
ADW_TYPE_BIN SUBCLASS: Badge
  G_TYPE_INT PROPERTY: count
  :NONAME ( widget -- mode ) DROP GTK_SIZE_REQUEST_WIDTH_FOR_HEIGHT ; OVERRIDE: GtkWidgetClass.get_request_mode
END-SUBCLASS
: on-changed ( row -- ) Z" text" prop@ .z SPACE ;
Z" adwaita.ui" ui-load CONSTANT ui
Z" typed" ui Z" row" ui-object Z" text" prop!
ui Z" badge" ui-object  DUP Z" count" prop@ .  DUP 0 gtk_widget_set_layout_manager  gtk_widget_get_request_mode .

Z" Sure?" Z" heading" 1 ADW_TYPE_MESSAGE_DIALOG object-new-with CONSTANT dialog
dialog Z" yes" Z" Yes" adw_message_dialog_add_response
: on-yes ( dialog z-response -- ) .z SPACE Z" heading" prop@ .z SPACE ;
dialog Z" response::yes" ' on-yes signal-connect DROP
Z" no" dialog Z" response::no" signal-emit  dialog Z" yes" adw_message_dialog_response
DEPTH .
