# Handlers named in a builder file are Forth words, in GTK 3 and GTK 4.
cat >w.ui <<'END'
<interface>
  <object class="GtkButton" id="ok"><signal name="clicked" handler="on-ok"/></object>
  <object class="GtkSwitch" id="power"><signal name="state-set" handler="on_power"/></object>
</interface>
END
cat >w.fth <<'END'
: on-ok ( button -- ) G_OBJECT_TYPE_NAME .z space ;
: on_power ( switch state -- handled? ) nip . 0 ;
z" w.ui" ui-load constant ui
ui z" ok" gtk_builder_get_object z" clicked" signal-emit
1 ui z" power" gtk_builder_get_object z" active" prop!  depth .
END
export NO_AT_BRIDGE=1 GTK_A11Y=none
$FB import gtk/gtk.h --pkg gtk+-3.0 --objects -o gtk3.fth; $FB import gtk/gtk.h --pkg gtk4 --objects -o gtk4.fth
check gtk3 "GtkButton 1 0" "$(xvfb-run -a -s -noreset $FB run gtk3.fth -e '0 0 gtk_init' w.fth)"
check gtk4 "GtkButton 1 0" "$(xvfb-run -a -s -noreset $FB run gtk4.fth -e gtk_init w.fth)"
