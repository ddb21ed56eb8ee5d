# The words serve libraries that they know nothing of, whole or cut down to a program.
export GTK_A11Y=none GSK_RENDERER=cairo GDK_BACKEND=x11 GSETTINGS_BACKEND=memory DBUS_SESSION_BUS_ADDRESS=disabled:
both() {
    local name=$1 expected=$2 wrapper=$3
    shift 3
    $FB import "$@" --objects -o forth.fth
    $FB import "$@" --objects --used-by $name.fth --dialect gforth -o gforth.fth
    check "$name" "$expected" "$($wrapper $FB run forth.fth $name.fth)"
    check "$name in gforth" "$expected" "$($wrapper gforth gforth.fth $name.fth -e bye)"
}
both json "a b ab -2 -1 Mars 2 5 0" "" json-glib/json-glib.h --pkg json-glib-1.0
both soup "200 hello 127.0.0.1 0" "timeout 60" libsoup/soup.h --pkg libsoup-3.0
both adwaita "typed 3 1 yes Sure? 0" "xvfb-run -a -s -noreset" adwaita.h --pkg libadwaita-1
