/* Corners of C that translated code must get right. */
#include <errno.h>
#include <math.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct { int num, den; } ratio;
struct shape { char tag[4]; ratio scale; union { short corners[3]; float radius; }; struct { int a, b; }; unsigned lit : 3; };
struct list { struct list *next_item; long items[4]; int (*measure)(int); };
typedef unsigned char digest[16];
enum { SEVEN = 7 };
static const int BIAS = SEVEN * 2;
static const char GREETING[] = "hi";
static const short PRIMES[] = { 2, 3, -5, [5] = 11 };
static const struct shape UNIT = { "u", { 1, 2 }, { .radius = 1.5f }, .lit = 5 };
static const void *const SELF = &SELF;

#define THOUSANDTH ((ratio){ 1, 1000 })
#define RATIO(n, d) ((ratio){ .den = (d), .num = (n) })
#define SECOND_OF(p) ((p)->items[1])
#define PUSH(p, x) do { (p)->items[++(p)->items[0]] = (x); } while (0)
#define LARGER(a, b) ({ __typeof__(a) x_ = (a); __typeof__(b) y_ = (b); x_ > y_ ? x_ : y_; })
#define OR_ELSE(a, b) ((a) ?: (b))
#define HALF(x) ((double)(x) / 2)
#define ROOT(x, n) (sqrt(x) * (n))
#define IS_ODD_FLOAT(x) (!isfinite(x))
#define TOTAL(r) ratio_sum(r)
#define ITEMS_AT offsetof(struct list, items[2])
#define OLD_OFFSET ((size_t)&((struct list *)0)->measure)
#define SWAPPED(x) __builtin_bswap32(x)
#define LIKELY_BIG(x) (__builtin_constant_p(x) ? -1 : __builtin_expect((x) > 9, 1))
#define KIND _Generic(1.0f, float: 1, double: 2, default: 3)
#define WIDE L"a\x20AC"
#define WITH_ZERO "a\0b"
#define FAIL_WITH(code) (errno = (code), -1)
#define BOTH(p) PUSH(p, 1); PUSH(p, 2)

static inline int ratio_sum(ratio r) { return r.num + r.den; }
static inline ratio flipped(ratio r) { int num = r.num; r.num = r.den; r.den = num; return r; }
static inline void flip_into(ratio r, ratio *out) { out->num = r.den; out->den = r.num; }
static inline int through_pointer(int x) { int *p = &x; *p += BIAS; return x; }
static inline int shape_sum(int n) {
    struct shape s = { "ab", 3, n, { .corners = { [1] = 5, 6 } }, .b = 8, 13 };
    struct shape t = s;
    t.a += 100;
    return t.tag[1] + t.tag[2] + t.scale.num * t.scale.den + t.corners[0] + t.corners[1] * t.corners[2] + t.a + t.b + t.lit + s.a;
}
static inline int nested_designators(int n) {
    struct shape s = { .scale.den = n, .corners[2] = 4, .a = 1, .scale.num = 2 };
    int table[2][2] = { 1, 2, { 3 } };
    return s.scale.den * 1000 + s.scale.num * 100 + s.corners[2] * 10 + s.a + table[1][0] * table[0][1] + table[1][1];
}
static inline long factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }
static inline int last_byte(const digest d) { d += 15; return *d + (int)sizeof(digest); }
static inline long distance(struct list *p) { return &p->items[3] - p->items; }
static inline int apply(int f(int), int x) { return f(x) + (*f)(-x); }
static inline int doubled(int x) { return 2 * x; }
static inline int measured(struct list *p, int x) { p->measure = doubled; return p->measure(x) + apply(abs, x); }
static inline int bits_of(float x) { int n; __builtin_memcpy(&n, &x, sizeof n); return n; }
static inline int greeting_length(void) { return strlen(GREETING) + GREETING[1] + "xyz"[2]; }
static inline int from_tables(int n) {
    static const unsigned char squares[] = { 0, 1, 4, 9 };
    const struct shape *unit = &UNIT;
    return PRIMES[n] * squares[n] + UNIT.scale.den + unit->lit + (int)(unit->radius * 2);
}
static inline int chained(struct shape *s) { int n = s->lit = 13; return n + (s->a = s->b = 2); }
