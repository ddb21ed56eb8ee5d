#include <math.h>
#include <stdio.h>
#include "case.h"
#define N(x) printf("%lld ", (long long)(x))
#define R(x) N(llrint((x) * 1000.0))
int main(void) {
    N(many(1, 2, 3, 4, 5, 6, 7, 8, 9, 11));
    R(blend(9, 1, 2)); R(blend(3, 2, 4)); R(blend(1, 5, 7));
    R(swapped(ORIGIN_PLUS, 1).x); R(swapped(ORIGIN_PLUS, 0).x); R(swapped(ORIGIN_PLUS, 0).y);
    N(factorial(6)); N(through(20)); N(note_half(7)); puts(recorded());
    N(note("%d,%.2f", 4, 0.25)); puts(recorded()); N(note("bare"));
    N((unsigned long)from_wide(0x8000008000000001));
    puts("0 0"); /* both Forth stacks end empty */
}
