#include <stdio.h>
#include "case.h"
#define N(x) printf("%lld ", (long long)(x))
#define EACH(call, limit, first) for (int i = first; i < limit; i++) N(call)
int main(void) {
    char text[4] = "";
    N(position("a b c", 'c')); N(position("abc", 'x')); N(first_digit("ab7c")); N(first_digit("abc"));
    N(digits(0)); N(digits(-1));
    printf("%s %s %s ", colour_name(RED), colour_name(BLUE), colour_name(GREEN));
    EACH(tail_hash((const unsigned char *)"abc", i), 4, 0);
    N(kind_of('q')); N(kind_of('_')); N(kind_of(200)); N(kind_of('!'));
    EACH(unrolled(i), 8, 1); EACH(cleaned_up(i), 4, 0); EACH(factor_of(i), 22, 10); EACH(tangled(i), 10, 1);
    N(root(1e6)); N(pair_of(BLUE).b);
    N(checked_sum(3, 4)); N(checked_sum(-3, 4)); N(checked_sum(3, -4)); N(BOTH_WIDTHS(5, 255));
    FILL(text, 3, 'x');
    puts(text);
    EACH(many_cases(i), 102, 98); N(many_cases(299)); N(chosen(5));
    puts("0 0"); /* both Forth stacks end empty */
}
