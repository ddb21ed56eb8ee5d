\ ---- Objects: builder files need GTK.

[UNDEFINED] ui-load [IF]
  : ui-load ( z-path -- builder ) S" ui-load needs GTK: import gtk/gtk.h with --objects" fb-abort ;
[THEN]
