# Each slip ends the program with its own message, in the bundled Forth and in gforth.
kept='g_simple_action_new|g_action_activate|g_list_store_new|g_file_get_contents|G_TYPE_.*|GInputStreamClass|GListModelInterface'
for dialect in forth gforth; do
    $FB import gio/gio.h --pkg gio-2.0 --objects --allow "$kept" --dialect $dialect -o $dialect.fth
done
says() {
    "${@:3}" >out 2>&1 </dev/null
    check "$1" "1 $2" "$? $(grep -oF -m1 -- "$2" out || cat out)"
}
while read -r line; do
    echo "${line%%  \\ *}" >slip.fth
    says "forth: $line" "${line#*  \\ }" $FB run forth.fth setup.fth slip.fth
    says "gforth: $line" "${line#*  \\ }" gforth gforth.fth setup.fth slip.fth -e bye
done < <(tail -n +2 slips.fth)
