cat >download.fth <<'END'
C-INCLUDE gtk/gtk.h --pkg gtk4 --allow gtk_progress_bar_set_fraction
TASK worker  0 VALUE bar  DEFER fetch-a-part
END
