# DBG stops before each name of a word, and ~~ prints its place and both stacks.
cat >t.fth <<'END'
: square ( n -- n ) DUP * ;
DEFER hook  ' square IS hook
: work {: n -- n :} n hook
  2 0 DO 1+ LOOP ;
END
# The names at which it stopped, and what was printed at the end.
steps() { printf '%s' "$1" | $FB run t.fth -e '3 DBG work .' 2>&1 | sed 1,2d | awk '{ print $NF }'; }
for FORTHBIND_HOT_AFTER in 0 1000; do
    export FORTHBIND_HOT_AFTER
    check "no keys" "{: n hook 2 0 DO 1+ LOOP 1+ LOOP ; 11" "$(steps '')"
    check "in and continue" "{: n hook DUP * ; 2 11" "$(steps '  i   c')"
    check "in and out" "{: n hook DUP 2 11" "$(steps '  ioc')"
done
check "a stop" "<2> 3 3 t.fth:1: *" "$($FB run t.fth -e '3 DBG square' | grep -F '*')"
check quit "1 1" "$(printf q | $FB run t.fth -e '3 DBG work' >out 2>&1; echo $? $(grep -c interrupted out))"
check "a primitive" 1 "$($FB run -e 'DBG DUP' 2>&1 | grep -c 'has no steps')"

printf ': marked 1 2.5e\n  ~~ ;\nmarked' >m.fth
check '~~' 'm.fth:2:<1> 1 F<1> 2.5e0' "$($FB run m.fth 2>&1 >/dev/null)"
