/* Translated code that strains a host's locals: many of them, floats, structs, and calls that need a word of their own. */
typedef struct { float x, y; } pair;
struct actions { int (*twice)(int); };
int record(int level, const char *format, ...);
const char *recorded(void);
const struct actions *stock_actions(void);

#define note(...) record(3, __VA_ARGS__)
#define ORIGIN_PLUS ((pair){ 1.5f, -2 })

static inline long many(long a, long b, long c, long d, long e, long f, long g, long h, long k, long m) {
    long the_first_partial_result = a - b, the_second_partial_result = c * d, the_third_partial_result = e ^ f;
    long n = g + h, o = k - m, p = n * o, q = p + a, r = q - b, s = r * c, t = s + d, u = t - e, v = u + f, w = v * 2;
    return w + the_first_partial_result * the_second_partial_result - the_third_partial_result;
}
static inline float blend(float a, int n, double b) {
    float third = a / 3;
    if (third >= b) return third;
    third += n;
    return third == a ? -1 : third * b;
}
static inline pair swapped(pair p, int keep) {
    pair result = { p.y, p.x };
    if (keep) return p;
    return result;
}
static inline int factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }
static inline int through(int n) { return stock_actions()->twice(n) + 1; }
static inline int note_half(int n) { return record(1, "%d/2=%.1f \"%s\"", n, n / 2.0, "ok"); }
static inline float from_wide(unsigned long n) { return n; }
