echo 'int arc_length(int radius);' >arc.h
echo 'int arc_length(int radius) { return 3 * radius; }' | cc -fPIC -c -x c - -o arc.o
ar rc libarc.a arc.o
forthbind import dirent.h glib.h --pkg glib-2.0 -o addresses.fth
