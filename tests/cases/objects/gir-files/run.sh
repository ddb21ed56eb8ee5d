# A .gir file changes comments and help, never a word. A missing one changes nothing, and a broken one is a warning.
echo 'typedef struct TinyLamp TinyLamp; char *tiny_name(int *length); void tiny_trap(char *p);' >tiny.h
has() { grep -qF -- "$1" "$2" && echo "$1" || cat "$2"; }
says() { check "$1" "$1" "$(has "$1" out)"; }
code() { grep -v '^\\' "$1"; }

mkdir sub
for dialect in forth vfx gforth; do
    $FB import tiny.h --dialect $dialect -o sub/plain.fth
    $FB import tiny.h --dialect $dialect --gir Tiny-1.0.gir -o sub/$dialect.fth
    # gforth's line has a hash of the text.
    check "the same words in $dialect" "$(code sub/plain.fth | grep -v '^#')" "$(code sub/$dialect.fth | grep -v '^#')"
done
check "nothing runs" "" "$($FB run sub/forth.fth sub/vfx.fth 2>&1)"
cp sub/forth.fth out
says '\ Names a TinyLamp & its maker. The caller owns the result: free it with g_free.'
check "one sentence" 0 "$(grep -c 'second sentence' out)"

(cd / && $FB run "$OLDPWD/sub/forth.fth" -e 'HELP tiny_name  HELP TinyLamp') >out
says 'char *tiny_name(int *length)'
says 'The second sentence is only for help.'
says 'Deprecated since 1.2. Ask the lamp.'
says 'length (out, may be NULL): its bytes.'
says 'Result (may be NULL): its name. The caller owns the result: free it with g_free.'
says 'level (gdouble) How bright.'
says 'dimmed ( TinyLamp step -- flag ) ( F: level -- )'
echo 'C-INCLUDE ../tiny.h --gir ../Tiny-1.0.gir
      HELP tiny_name' >sub/script.fth
$FB sub/script.fth >out
says 'Ask the lamp.'

$FB import tiny.h -o plain.fth
head -c 900 Tiny-1.0.gir >Cut-1.0.gir
sed 's,</property>,</method>,' Tiny-1.0.gir >Crossed-1.0.gir
for file in Cut-1.0.gir Crossed-1.0.gir tiny.h Absent-1.0.gir; do
    $FB import tiny.h --gir $file -o other.fth 2>out
    check "$file" "0 same" "$? $(cmp plain.fth other.fth && echo same)"
    says "$file gives no descriptions"
done
$FB import tiny.h --gir Tiny-1.0.gir --no-gir -o other.fth
check "--no-gir" same "$(cmp plain.fth other.fth && echo same)"

# A large file is read by searching for end tags, which one in a comment must not upset.
{ sed 's,<doc>How bright,<!-- </property> -->&,' Tiny-1.0.gir; head -c 300000 /dev/zero | tr '\0' '\n'; } >Large-1.0.gir
$FB import tiny.h --gir Large-1.0.gir >out
says 'Names a TinyLamp'
