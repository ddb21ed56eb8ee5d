#include "case.h"
#include <stdio.h>
#define N(x) printf("%lld ", (long long)(x))
int main(void) {
    N(api_swap((pair){ 1, 2 }).x); N(api_sum(0)); N(api_sum(2, 30L, -4L)); N(api_halve(9) * 10); api_reset(); N(resets());
    N(Api_Swapped_X(api, ((pair){ 2, 1 }))); N(twice(-4)); N(thrice(5));
    N(-2); /* the code of ABORT" */
    step = lookup(0); N(step(7)); current = lookup(1); N(step(7)); N(STEP_TWICE(1));
    N(NO_STEP); N(AS_UNARY(8));
    puts("0 0"); /* both Forth stacks end empty */
}
