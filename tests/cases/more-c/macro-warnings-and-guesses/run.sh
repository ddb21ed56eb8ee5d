# What the import says of pointers that it does not call, of its guesses, and of options that do not fit.
cat >t.h <<'END'
extern void (*ptr_draw)(int), (*ptr_clear)(void);
#define draw ptr_draw
#define clear ptr_clear
#define NO_HANDLER ((void (*)(int))0)
struct a { int n; };
struct b { long m; int n; };
#define PAYLOAD(h) ((char *)((h) + 1))
#define EXACT(h) ((char *)(h) + 1)
#define ALIGNED(p) ((void *)(((p) + 7) & ~7))
#define COUNT_OF(p) ((p)->n)
#define EMPTY { 0 }
#define SCRATCH(n) ((int[]){ n })
static const struct list { int count, items[]; } pair = { 2, { 7, 8 } };
int absent(void);
#define old_absent absent _Pragma("GCC warning \"renamed\"")
static int (*const table[])(void) = { absent };
END
$FB import t.h -o t.fth --report r.json 2>log
report() { python3 -c "import json; print(*(it['name'] for it in json.load(open('r.json'))['$1']))"; }
check warnings 1 "$(grep -c -e --call-through log)"
check counted 1 "$(grep -c '2 macros, such as draw' log)"
check assumed PAYLOAD "$(report assumed)"
check comment 1 "$(grep -c '^\\ Assumed: h is a number' t.fth)"
check skipped "COUNT_OF EMPTY SCRATCH pair" "$(report skipped)"
check "a table throws each time" "2" "$($FB run t.fth -e "' table catch 0<> ' table catch 0<> + negate .")"
check "and names the symbol" 1 "$($FB run t.fth -e table 2>&1 | grep -c 'symbol.*absent')"

echo 'void (*ptr_draw)(int);' >t.c; cc -shared -fPIC t.c -o libt.so
$FB import t.h -L . -l t --call-through --macro 'PAYLOAD(struct b *)' -o t.fth --report r.json 2>log
check quiet 0 "$(grep -c warning log)"
check typed "16" "$($FB run t.fth -e '0 PAYLOAD .') $(report assumed)"
check null 1 "$($FB run t.fth -e '1 draw' 2>&1 | grep -c 'draw is a null pointer')"

$FB import t.h --allow 'PAY.*' -o t.fth 2>log
check "filtered out" 0 "$(grep -c warning log)"
for wrong in 'EMPTY=struct nowhere' 'EXACT=int' 'NOTHING=int' 'EMPTY(int)=struct a'; do
    $FB import t.h --macro "$wrong" -o t.fth 2>log
    check "$wrong" "1 1" "$? $(grep -c -e 'error.*--macro' log)"
done
