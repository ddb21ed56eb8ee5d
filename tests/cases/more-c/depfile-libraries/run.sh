# Make imports again when a library gets another soname, or a package other flags.
mkdir lib; export PKG_CONFIG_PATH=$PWD
printf 'int release(void);\nenum { LEVEL = ASKED };\n' > q.h
printf 'q.fth:\n\t@%s import q.h --pkg q -o $@ --depfile q.d 2>&1; touch $@\n-include q.d\n' "$FB" > Makefile
library() {
  echo "int release(void) { return $1; }" | cc -shared -fPIC -xc - -o "lib/libq.so.$1" "-Wl,-soname,libq.so.$1"
  ln -sf "libq.so.$1" lib/libq.so
}
package() { printf 'Name: q\nDescription: q\nVersion: 1\nCflags: -DASKED=%s\nLibs: -L%s/lib -lq\n' "$1" "$PWD" > q.pc; }
after() {
  make -s > /dev/null
  check "$1" "$2" "$($FB run q.fth -e 'release . LEVEL .')"
  check "make rests after $1" "" "$(make -s)"
  sleep 0.05
}
library 1; package 5; after "the start" "1 5"
library 2; after "a new library" "2 5"
package 6; after "new flags" "2 6"
