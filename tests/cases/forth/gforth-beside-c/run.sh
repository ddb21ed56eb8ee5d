# gforth's words and the tasks' leave C's names alone, and their errors say what happened.
cat > names.h <<'END'
int system(const char *);
int pause(void);
#define NEXT 5
#define lock(type) ((type *)0)
END
for dialect in forth vfx; do
    "$FB" import names.h --dialect $dialect -o names.fth 2> /dev/null
    check "C's words, $dialect" "768 5" "$("$FB" run names.fth -e 'z" exit 3" system . NEXT .')"
    check "in a list under FORTH, $dialect" "768" \
        "$("$FB" run -e 'vocabulary c also c definitions' names.fth -e 'also forth z" exit 3" system .')"
    check "a skipped name, $dialect" 1 "$("$FB" run names.fth -e lock 2>&1 | grep -c 'Skipped lock')"
done
check "gforth's under another name" "before hello 0" \
    "$("$FB" run -e 'synonym shell system' names.fth -e '." before " s" echo hello" shell $? .')"

first_line() { "$FB" run -e "$1" 2>&1 | head -1; }
check exception "-e:1: error: too cold" "$(first_line 's" too cold" exception throw')"
check assertion "-e:1: error: -e:1: failed assertion" "$(first_line ': f assert( 0 ) ; f')"
check "a task's error" "error: it broke in breaks (-e:1) in a task, which has ended -2" \
    "$("$FB" run -e ": breaks true abort\" it broke\" ; ' breaks execute-task ' join catch ." 2>&1)"
