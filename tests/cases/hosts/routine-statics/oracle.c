#include <stdio.h>
#include "case.h"
#define N(x) printf("%lld ", (long long)(x))
int main(void) {
    int count = 0;
    N(next_id()); N(other_id()); N(next_id()); N(other_id()); average(3); N(average(5)); puts(in_hex(171));
    puts(turn()); puts(turn()); puts(turn());
    N(place()); N(deepen(3)); N(deepen(2)); share(4); share(5); N(TWICE_SHARED());
    for (int round = 0; round < 2; round++) ONCE(&count);
    N(count);
    puts("0 0"); /* both Forth stacks end empty */
}
