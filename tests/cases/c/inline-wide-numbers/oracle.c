#include <stdio.h>
#include "case.h"
static __int128 wide(long low, long high) { return (u128)high << 64 | (unsigned long)low; }
static void show(__int128 x) { printf("%ld %ld ", (long)(x >> 64), (long)x); }
static void parts(double complex z) { printf("%.0f %.0f ", creal(z) * 1000, cimag(z) * 1000); }
int main(void) {
    show(product(-5000000000, 7000000000));
    printf("%lu ", high_half(1, wide(5, -2)));
    show(plus_product(wide(0, -9), -3));
    show(minus_two());
    show(quotient(wide(5, -1000), 7));
    show(rest_of(wide(5, -1000), 7));
    show(quotient(wide(5, 1000), wide(3, -7)));
    show(rest_of(wide(5, 1000), wide(3, -7)));
    show(unsigned_quotient(-1, wide(1, -2)));
    printf("%lu ", product_mod(-3, -5, 1000000007));
    parts(PHASE);
    parts(shifted(1 + 4 * I, 10));
    parts(turned(1 + 2 * I));
    printf("%s 0 0\n", message_text(1));
}
