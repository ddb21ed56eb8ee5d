# A header that comes to hide another, or that __has_include asks for, is noticed by build and by Make. Both then rest.
mkdir -p first second/sub optional out
echo '#define A 1' > second/sub/a.h
printf '#include <sub/a.h>\n#define WANTED <b.h>\n#if __has_include(WANTED)\n#define B 1\n#else\n#define B 0\n#endif\n' > m.h
printf '[[binding]]\nheaders = "m.h"\ninclude = ["first", "second", "optional"]\noutput = "out/built.fth"\n' > forthbind.toml
printf 'out/made.fth:\n\t@%s import m.h -Ifirst -Isecond -Ioptional -o $@ --depfile $@.d 2>&1; touch $@\n-include out/*.d\n' "$FB" > Makefile
after() {
  $FB build 2>/dev/null; make -s > /dev/null
  check "build after $1" "$2" "$($FB run out/built.fth -e 'A . B .')"
  check "make after $1" "$2" "$($FB run out/made.fth -e 'A . B .')"
  check "build rests after $1" "1 binding: 1 up to date" "$($FB build 2>&1)"
  check "make rests after $1" "" "$(make -s)"
  sleep 0.05
}
after "the start" "1 0 "
mkdir first/sub; echo '#define A 2' > first/sub/a.h; after "a header hides another" "2 0 "
touch optional/b.h; after "an optional header comes" "2 1 "
rm optional/b.h; after "it goes" "2 0 "
