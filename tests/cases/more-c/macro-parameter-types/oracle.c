#include "case.h"
#include <stdio.h>
#define N(x) printf("%lld ", (long long)(x))
#define R(x) N((x) * 10)
int main(void) {
    vec a = VEC(1, 2), b = VEC(0.5, 1.5), c = MIXED(3, 0.5);
    short s[3] = TRIPLE(7);
    int one = ONE;
    struct box box = NESTED;
    union { int n[16]; long l[8]; struct elm elm; struct elm_wood wood; fir_t fir; } u;
    R(a.y); R(b.x); R(c.x); R(c.y);
    N(s[1]); N(s[2]); N(255); N(one);
    R(box.corner.x); N(box.flags); puts("NESTED");
    R(LERP(1, 3, 0.5)); R(LERP(0.5, 1.5, 0.5)); R(SHIFTED(1.5, 2)); R(CHOSEN(0, 1.5, 2.5));
    N(ABOVE(1.5, 1.25)); N(0); R(SQUARE_HALF(1.5));
    for (int i = 0; i < 16; i++) u.n[i] = i + 1;
    N(AT(u.n, 2)); N(AT_TWICE(2, u.n)); N(BEFORE(u.l + 1)); N(SUM(u.n)); N(ENDS(u.n));
    N(elm_rank(&u.elm)); N(elm_wood_rank(&u.wood)); N(FIR_RANK(&u.fir)); N(WORTH(&u.wood));
    u.elm.part = (struct stem *)&u.n[15]; N(AGE(&u.elm));
#line 41 "case.h"
    puts(WHERE);
#line 43
    N(OUTER(100));
#define __FUNCTION__ "IN_SHIM"
#line 44
    N(IN_SHIM(100));
    for (int i = 0; i < 16; i++) u.n[i] = i + 1;
    N(NEXT(u.n)); N(ELEMENT(u.n, 3)); N(TWO(u.n)); N(FINAL(u.l, u.l + 3));
    puts("0 0"); /* both Forth stacks end empty */
}
