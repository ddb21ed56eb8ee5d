#include "case.h"
#include <stdio.h>
int main(void) {
    printf("%d %d %d %d ", is_twice(twice), is_own_copy(own_copy), apply(abs, -3), apply(abs, -4));
    printf("%d 0\n", apply(halve, 10));
}
