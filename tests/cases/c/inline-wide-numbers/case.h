/* 128-bit and complex values pass through translated code, and so do tables that hold addresses. */
#include <complex.h>
typedef unsigned __int128 u128;
static inline __int128 product(long a, long b) { return (__int128)a * b; }
static inline unsigned long high_half(int shift, u128 x) { return x >> 64 >> shift; }
static inline __int128 plus_product(__int128 sum, long a) { sum += product(a, a); return sum < 0 ? -sum : sum; }
static inline __int128 minus_two(void) { return -2; }
static inline __int128 quotient(__int128 a, __int128 b) { return a / b; }
static inline __int128 rest_of(__int128 a, __int128 b) { return a % b; }
static inline u128 unsigned_quotient(u128 a, u128 b) { return a / b; }
static inline unsigned long product_mod(unsigned long a, unsigned long b, unsigned long m) { return (u128)a * b % m; }

#define PHASE (1.5 - 2.0 * I)
static inline double complex shifted(double complex z, double by) { return -(z + PHASE) / 2 + by; }
static inline float complex turned(float complex z) { return __builtin_complex(-__imag__ z, __real__ z); }

static const struct { int code; const char *text; } messages[] = { { 1, "low" }, { 2, "high" } };
static inline const char *message_text(int n) { return messages[n].text; }
