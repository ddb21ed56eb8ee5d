#include "case.h"
#include <stdio.h>
#define N(x) printf("%lld ", (long long)(x))
#define OFF(x) N((char *)&(x) - (char *)&the_grid)
int main(void) {
    grid_t *g = &the_grid;
    unsigned char byte;
    WEIGHT(g, 2) = 70000; N(WEIGHT(g, 2)); OFF(WEIGHT(g, 2));
    KIND(g, 1) = 13; N(KIND(g, 1)); N(0);
    OFF(CELL_AT(3)); N(0);
    SCALE(1) = 2.5; N(SCALE(1) * 10);
    IS_ON = 256; N(IS_ON);
    N(*&FIXED); N(0);
    counter = -9; N(count_v2); N(1);
    NEXT_WEIGHT = 11; N(calls()); N(Counter); Counter = 12; N(WEIGHT(g, 0));
    BYTE_AT(&byte) = 300; N(byte);
    N(*&LETTER(1)); N(0); N(&SECRET(64));
    df = 4; N(df);
    g->first_weight = -3; N(g->first_weight); OFF(g->first_weight);
    g->first_kind = 10; N(KIND(g, 1));
    OFF(g->last_cell); puts(g->first_name);
    puts("0 0"); /* both Forth stacks end empty */
}
