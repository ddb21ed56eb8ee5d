# GLib's criticals and warnings are followed by the Forth backtrace, and the program goes on.
$FB import gio/gio.h --pkg gio-2.0 --objects --allow 'g_(action_.*|simple_action_new|list_store_.*|log.*)|GLog.*' -o gio.fth
cat >words.fth <<'END'
Z" save" 0 g_simple_action_new CONSTANT action
: wrong-type ( -- ) action g_list_store_remove_all ;
: once ( -- ) wrong-type ;
: often ( -- ) 1 0 DO ['] wrong-type CATCH THROW LOOP ;
: on-activate ( action parameter -- ) 2DROP often ;
: warn ( -- ) Z" Mine" G_LOG_LEVEL_WARNING Z" f.c" Z" 1" Z" f" Z" careful" g_log_structured_standard ;
: inform ( -- ) Z" Mine" G_LOG_LEVEL_MESSAGE Z" hello" g_log ;
: own-writer ( level fields n data -- result ) 2DROP 2DROP ." mine " G_LOG_WRITER_HANDLED ;
END
# The names in the backtrace, and what the program printed.
trace() { $FB run gio.fth words.fth -e "$1 7 ." 2>err >out; sed -n 's/^  in \([^ ]*\).*/\1/p' err; cat out; }
check "a first run" "g_list_store_remove_all wrong-type once 7" "$(trace once)"
check "the message and the places" "1 1 1" \
    "$(grep -c 'CRITICAL.*G_IS_LIST_STORE' err) $(grep -c 'in once (words.fth:3)' err) $(grep -c 'from .*: once$' err)"
check "through CATCH" "g_list_store_remove_all wrong-type often 7" "$(trace often)"
check "in a handler" "g_list_store_remove_all wrong-type often on-activate 7" \
    "$(trace "action Z\" activate\" ' on-activate signal-connect DROP  action 0 g_action_activate")"
check "in compiled code" "g_list_store_remove_all maybe hot 7" \
    "$(trace ': maybe IF action g_list_store_remove_all THEN ; : hot 100000 0 DO I 99999 = maybe LOOP ; hot')"
check "a structured warning" "g_log_structured_standard warn 7" "$(trace warn)"
check "a mere message" "7" "$(trace inform)"
check "turned off" "7 1" "$(FORTHBIND_GLIB_BACKTRACE=0 trace once) $(grep -c CRITICAL err)"

# GLib aborts if a writer is set twice.
check "Forth's own writer" "mine 7" "$(trace "' own-writer >GLogWriterFunc 0 0 g_log_set_writer_func once")"
echo '#include <glib.h>
      void quiet(void) { g_log_set_writer_func(g_log_writer_standard_streams, 0, 0); }' >own.c
cc -shared -fPIC own.c $(pkg-config --cflags --libs glib-2.0) -o libown.so
check "a library's own writer" 7 "$($FB run -e 'S" ./libown.so" USE-LIBRARY  C-FUNCTION: quiet --  quiet 7 .')"
