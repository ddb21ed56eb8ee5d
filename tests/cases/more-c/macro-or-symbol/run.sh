# Where a header and a library could each supply a name, the library does if it can.
cat >t.h <<'END'
int present(int n), absent(int n), helper(int n), hopeless(int n), nowhere(int n), is_shared(const int *p);
#define present(n) ((n) + 1000)
#define absent(n) helper((n) + 1)
#define hopeless(n) nowhere(n)
const int shared = 1, unshared = 2;
END
cat >t.c <<'END'
const int shared = 1;
int present(int n) { return n; }
int helper(int n) { return 2 * n; }
int is_shared(const int *p) { return p == &shared; }
END
cc -shared -fPIC t.c -o libt.so
$FB import t.h -L . -l t -o t.fth
check words "5 12 1 2" "$($FB run t.fth -e '5 present .  5 absent .  shared is_shared .  unshared@ .')"
check hopeless 1 "$($FB run t.fth -e '5 hopeless' 2>&1 | grep -c 'symbol.*hopeless')"
