# WORDS gives the names that hold all its terms, the best first, and the line goes on after the terms.
echo ': Zlist_autoptr ; : enzlist ; : zlist_append ; : zlist ; : zset_append ;' >t.fth
words() { $FB run t.fth -e "$1"; }
check "one term" "zlist zlist_append enzlist Zlist_autoptr" "$(words 'WORDS zlist')"
check "two terms" "zlist_append" "$(words 'WORDS APPEND zlist')"
check "two spaces end them" "zset_append 7" "$(words 'WORDS zset  7 .')"
check "CR ends them" "zset_append 7" "$(words 'WORDS zset CR 7 .')"
