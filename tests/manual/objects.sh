forthbind import glib-object.h --objects -o gobject.fth
