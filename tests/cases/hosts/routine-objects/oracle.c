#include <stdio.h>
#include "case.h"
#define N(x) printf("%lld ", (long long)(x))
int main(void) {
    struct flags f = {0};
    N(whole_then_member(7)); N(member_then_whole(7)); N(text_then_letter()); N(other_member()); N(same_member());
    N(fixed.corner.x); N(fixed.corner.y); puts(fixed.name);
    N(misalignment()); N(set_small(&f, 13)); N(delay());
    puts("0 0"); /* both Forth stacks end empty */
}
