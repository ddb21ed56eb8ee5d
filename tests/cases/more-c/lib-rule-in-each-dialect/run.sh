# Each part links a C program and imports a header with the same options, and wants the same answer from both.
library() { local name=$1; shift; cc -w -shared -fPIC -x c - -x none -o "lib$name.so" "$@"; }
import() { for dialect in forth vfx gforth; do $FB import h.h -L . "$@" --dialect $dialect -o $dialect.fth; done; }
# compile C-EXPRESSIONS OPTIONS...
compile() {
    local prints; prints=$(printf '__builtin_printf("%%ld ", (long)(%s));' $1); shift
    echo "int main(void) { $prints }" | cc -w -fno-builtin -include h.h -x c - -L . "$@" -Wl,-rpath,"$PWD" -o program
}
link() { compile "$@"; shift; import "$@" $shim; }
# each NAME EXPECTED FORTH
each() {
    check "$1, forth" "${2:?}" "$($with "$FB" run forth.fth -e "$3" 2>&1)"
    check "$1, vfx" "$2" "$($with "$FB" run vfx.fth -e "$3" 2>&1)"
    check "$1, gforth" "$2" "$($with gforth gforth.fth -e "$3 bye" </dev/null)"
}
agree() { each "$1" "$($with ./program)" "$2"; }

echo 'extern long timezone; long step(void), zone(void), y1(void), has_environment(void);' >h.h
library own <<'END'
long timezone, debug = 3; extern char **environ;
long step(void) { return 4; } long y1(void) { return 5; }
__attribute__((constructor)) static void start(void) { timezone = step() + y1() + debug; }
long zone(void) { return timezone; } long has_environment(void) { return environ != 0; }
END
link 'zone() timezone=7 zone() step() y1() has_environment()' -lown
agree "names that libc, libm and gforth have too" 'zone . 7 timezone! timezone@ . zone . step . y1 . has_environment .'

echo 'int which(void), b_which(void), a_low(void), getpagesize(void); double cbrt(double);' >h.h
echo 'extern int low; int which(void) { return 1; } int a_low(void) { return low; }' | library a
echo 'int low = 9; int which(void) { return 2; } int b_which(void) { return which(); } int getpagesize(void) { return 7; }
      double cbrt(double x) { return -1; }' | library b
link 'which() b_which() a_low() getpagesize() cbrt(8)' -la -lb
agree "order" 'which . b_which . a_low . getpagesize . 8e cbrt f>s .'
link 'which() cbrt(8)' -lm -lb -la
agree "the other order" 'which . 8e cbrt f>s .'

echo 'int upper(void);' >h.h
echo 'int under(void) { return 6; }' | library under
echo 'int under(void); int upper(void) { return under(); }' | library upper -L . -lunder
import -lupper
each "a library's own need, in a -L folder" 6 'upper .'

echo 'int dial(void), twice(void);' >h.h
echo 'V1 { global: dial; twice; local: *; };' >v.map
versioned='int twice(void) { return 2 * dial(); } int puts(); int old(void) { puts; return 1; }'
echo "$versioned"' __asm__(".symver old,dial@@V1");' | library v -Wl,--version-script=v.map
link 'dial() twice()' -lv
echo 'int dial(void) { return getpid() ? 40 : 0; } int getpid(void);' | library first
with="env LD_PRELOAD=$PWD/libfirst.so" agree "a preloaded function with no version" 'dial . twice .'
echo 'V2 { global: dial; } V1;' >>v.map
echo "$versioned"' int new(void) { return 2; } __asm__(".symver old,dial@V1"); __asm__(".symver new,dial@@V2");' |
    library v -Wl,--version-script=v.map
agree "a library that gains a version" 'dial . twice .'
echo 'int dial(void) { return getpid() ? 5 : 0; }' | library v
each "a library that has lost its versions" 5 'dial .'

printf 'int present(void), gone(void); extern int level;\n#pragma weak present\n#pragma weak gone\n#pragma weak level\n' >h.h
echo '#define HAS_GONE (gone != 0)' >>h.h
echo 'int present(void) { return 8; }' | library weak
compile 'present!=0 gone &level HAS_GONE present()' -Wl,--no-as-needed -lweak
import -lweak
agree "weak symbols" '&present 0<> negate . &gone . level . HAS_GONE . present .'

echo 'int sync(void), hidden(void), shared(void), uses_other(void); extern int tally;' >h.h
echo 'int tally = 3; int sync(void) { return tally; } int shared(void) { return 1; }
      __attribute__((visibility("hidden"))) int hidden(void) { return 4; }' | cc -w -O1 -c -x c - -o one.o
echo 'int other(void); int uses_other(void) { return other(); }' | cc -c -x c - -o two.o
echo 'int main(void) { return missing(); } int tally = 99;' | cc -w -c -x c - -o unused.o
ar rcs libarc.a one.o two.o unused.o
echo 'int shared(void) { return 2; } int other(void) { return 5; }' | library other
shim=--shim link 'tally=6 sync() hidden() shared() uses_other()' -larc -lother
agree "a static library" '6 tally! tally@ . sync . hidden . shared . uses_other .'
check "without --shim" 1 "$($FB import h.h -L . -larc -o x.fth 2>&1 | grep -c 'add --shim')"

echo 'int absent(int); static inline int maybe(int n) { __asm__(""); return n ? absent(n) : 7; }' >h.h
import --shim
each "a function that the shim lacks" "7 -1 7" "0 maybe . 1 ' maybe catch nip 0<> . 0 maybe ."
check "its name" 1 "$($FB run forth.fth -e '1 maybe' 2>&1 | grep -c 'the symbol absent')"
check "its name in gforth" 1 "$(gforth gforth.fth -e '1 maybe bye' 2>&1 </dev/null | grep -c 'symbol absent was not')"
