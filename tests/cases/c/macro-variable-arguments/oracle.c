#include <stdio.h>
#include "case.h"
int main(void) { printf("%ld %ld %ld %ld 0 0\n", TOTAL(1), TOTAL(1, 2L, 3L), TWICE(4, 5L, 0L), second_of(0, 6L, 7L)); }
