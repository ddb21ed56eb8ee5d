#include "case.h"
three three_turn(three t) { return (three){ t.b, t.c, t.a }; }
float_first float_first_add(float_first p, float_first q) { return (float_first){ p.x + q.x, p.n - q.n }; }
double int_first_last(float first, long a, long b, long c, long d, long e, int_first p, double last) {
    return first * 1000 + a + b + c + d + e + p.a * p.b * p.x - last;
}
long spilled(long a, long b, long c, long d, long e, long f, int_first p, long g) { return a + f + p.b * p.x * g; }
crooked crooked_add(int by, crooked c) { return (crooked){ c.tag + 1, c.n + by }; }
long padded_last(double first, long a, long b, long c, long d, long e, padded p) { return first * e + p.n; }
lone lone_twice(lone l) { return (lone){ 2 * l.x }; }
mixed mixed_turn(mixed m) { return (mixed){ { m.x[1], m.x[0] }, m.flag + 1 }; }
int around_nothing(int a, nothing n, int b) { return a - b; }
__int128 wide_after(long a, long b, long c, long d, long e, __int128 w, long f) { return w * f + e; }
long double _Complex long_turn(long double _Complex z) { return z * 1.0i; }
float tainted_less(float by, tainted t) { return t.x - by; }
