# Cells and floats that a callback leaves over are counted, whether or not its effect is known before it runs.
$FB import stdlib.h --allow 'qsort|__compar_fn_t' -o c.fth
warning() {
    $FB run c.fth -e "CREATE v 3 , 1 , 2 ,  : order SWAP @ SWAP @ - ;  : w $1 ;" \
        -e "v 3 8 ' w >__compar_fn_t qsort  v @ . DEPTH . FDEPTH ." 2>err
    sed 's/.*callback w .* leaves \(.*\) more than.*/\1/' err
}
for FORTHBIND_HOT_AFTER in 0 1000; do
    export FORTHBIND_HOT_AFTER
    check "cells" "1 0 0 2 cells" "$(warning '2DUP order')"
    check "a float" "1 0 0 1 float" "$(warning 'order 1e')"
    check "an unknown effect" "1 0 0 1 cell and 1 float" "$(warning 'order DEPTH SWAP 1e')"
    check "a tidy word" "1 0 0" "$(warning 'order DEPTH DROP')"
done
