/* Every kind of control flow, translated with no --shim. */
enum colour { RED, GREEN, BLUE = -4 };
struct pair { int a, b; };

static inline int position(const char *text, int letter) {
    int found = -1;
    for (int i = 0; text[i]; i++) {
        if (text[i] == ' ') continue;
        if (text[i] == letter) { found = i; break; }
    }
    return found;
}
static inline int first_digit(const char *text) {
    int digit = -1;
    for (; *text; text++)
        if (*text >= '0' && *text <= '9') { digit = *text - '0'; break; }
    return digit;
}
static inline int digits(unsigned long n) { int count = 0; do count++; while (n /= 10); return count; }
static inline const char *colour_name(enum colour c) {
    switch (c) {
    case RED: return "red";
    case BLUE: return "blue";
    default: return "other";
    }
}
static inline unsigned tail_hash(const unsigned char *tail, int count) {
    unsigned hash = 0;
    switch (count & 3) {
    case 3: hash ^= tail[2] << 16; __attribute__((fallthrough));
    case 2: hash ^= tail[1] << 8;
    case 1: hash ^= tail[0];
    }
    return hash;
}
static inline int kind_of(unsigned char c) {
    switch (c) {
    case 'a' ... 'z': case '_': return 1;
    default: c = 0;
    case 200: return c + 2;
    }
}
static inline int unrolled(int count) {
    int sum = 0, rounds = (count + 2) / 3;
    switch (count % 3) {
    case 0: do { sum += 100;
    case 2:      sum += 10;
    case 1:      sum += 1;
            } while (--rounds > 0);
    }
    return sum;
}
static inline int cleaned_up(int fail_at) {
    int trace = 1;
    if (fail_at == 1) goto first;
    trace = trace * 10 + 2;
    if (fail_at == 2) goto second;
    return trace;
second: trace = trace * 10 + 8;
first: return trace * 10 + 9;
}
static inline int factor_of(int n) {
    int i, j;
    for (i = 2; i < n; i++)
        for (j = 2; j <= i; j++)
            if (i * j == n) goto found;
    return 0;
found:
    return i;
}
static inline int tangled(int n) {
    int steps = 0;
    if (n & 1) goto odd;
    goto even;
halve: n /= 2; steps++;
    if (n & 1) goto odd;
even: goto halve;
odd: if (n == 1) return steps;
    n = 3 * n + 1; steps++;
    goto even;
}
static inline double root(double x) {
    double guess = x;
    while (!(guess * guess - x < 1e-9)) guess = (guess + x / guess) / 2;
    return guess;
}
static inline struct pair pair_of(enum colour c) {
    switch (c) {
    case RED: return (struct pair){1, 2};
    case GREEN: case BLUE: return (struct pair){3, 4};
    }
    __builtin_unreachable();
}

#define CHECKED(x) ({ int value = (x); if (value < 0) return -1; value; })
static inline int checked_sum(int a, int b) { int sum = CHECKED(a); sum = CHECKED(b) + sum; return sum; }
#define WIDTH(x) ({ __label__ done; int n = 0; for (;; n++) if (!((x) >> n)) goto done; done: n; })
#define BOTH_WIDTHS(a, b) (100 * WIDTH(a) + WIDTH(b))
#define FILL(p, n, x) do { for (long i = 0; i < (n); i++) ((char *)(p))[i] = (x); } while (0)

#define TEN(f, n) f(n##0) f(n##1) f(n##2) f(n##3) f(n##4) f(n##5) f(n##6) f(n##7) f(n##8) f(n##9)
#define HUNDRED(f, n) TEN(f, n##0) TEN(f, n##1) TEN(f, n##2) TEN(f, n##3) TEN(f, n##4) \
    TEN(f, n##5) TEN(f, n##6) TEN(f, n##7) TEN(f, n##8) TEN(f, n##9)
#define DOUBLED(n) case n: x = 2 * n; break;
static inline int many_cases(int x) {
    switch (x) { HUNDRED(DOUBLED, 1) HUNDRED(DOUBLED, 2) default: x = -x; }
    return x;
}

static inline int twice(int x) { return 2 * x; }
static inline int thrice(int x) { return 3 * x; }
static inline int chosen(short s) {
    int a = 1, b = 1;
    _Generic(s, long: a, short: b) += _Generic(s + 0, short: twice, int: thrice)(s);
    return 100 * a + b;
}
