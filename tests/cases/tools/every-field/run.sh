# .struct prints each kind of field, however the bindings were made, and HELP gives the offsets that C has.
expected='item at name "a\nb" alias "other" wild $8 (cannot be read) may READ | RUN defaults [WRITE | 4, 0] heat HOT
    level -3 ratio 0.1 size 100.0 large 18446744073709551615 label "tag" grid [0] [0, 0] [1] [0, 7]
    corners [0] x 0 y 0 [1] x 0 y -7 both whole 65 first 65 action NULL tail at'
printed() { "$@" | sed 's/ at \$.*/ at/'; }
for options in "" "--used-by fill.fth"; do
    $FB import case.h $options -o bindings.fth
    check "import $options" "$expected" "$(printed $FB run bindings.fth fill.fth)"
done
{ echo 'C-INCLUDE case.h'; cat fill.fth; } >script.fth
check C-INCLUDE "$expected" "$(printed $FB script.fth)"
$FB bundle script.fth -o program
check bundle "$expected" "$(printed ./program)"

# Bindings of this size are read on demand.
{ cat case.h; seq -f 'int unused%g(void);' 3000; } >large.h
$FB import large.h -o bindings.fth
check "on demand" "1 $expected" "$(grep -c DEFINE-ON-DEMAND bindings.fth) $(printed $FB run bindings.fth fill.fth)"

fields="name may ratio size label corners both.first tail"
{
    printf '#include <stddef.h>\n#include <stdio.h>\n#include "case.h"\nint main(void) {\n'
    for field in $fields; do printf 'printf("%%zu ", offsetof(item, %s));\n' $field; done
    echo '}'
} >offsets.c
cc offsets.c -o offsets
$FB run bindings.fth -e 'HELP item  HELP say' >help
offset_of() { sed -n "s/^ *\([0-9.]*\) *item\.$1 .*/\1/p" help; }
check offsets "$(./offsets)" "$(for field in $fields; do offset_of $field; done)"
check bit-fields "36.0 36.2" "$(offset_of heat; offset_of level)"
check attributes 1 "$(grep -c 'format(printf,1)' help)"

fails() { $FB run bindings.fth -e "$1" >out 2>&1; check "$1" "1 $2" "$? $(grep -oF -m1 -- "$2" out || cat out)"; }
fails 'PAD .struct itme' 'no bindings have a record itme; did you mean item ?'
fails 'PAD .struct hidden' 'it is incomplete'
fails 'PAD .struct struct spot' 'leave out the word struct'
fails '0 .struct item' 'invalid memory address $0'
