/* Calls a function of a shared library 100 million times, each time on the last result. */
#include <stdio.h>

#include "add1.h"

int main(void) {
    int x = 0;
    for (long n = 0; n < 100000000; n++) x = add1(x);
    printf("%d\n", x);
}
