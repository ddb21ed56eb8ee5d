#include "case.h"
#include <stdarg.h>
static int count;
static pair swap(pair p) { return (pair){ p.y, p.x }; }
static long sum(int n, ...) { va_list v; va_start(v, n); long s = 0; while (n--) s += va_arg(v, long); return s; }
static float halve(float f) { return f / 2; }
static void reset(void) { count++; }
static int by2(int n) { return 2 * n; }
static int by3(int n) { return 3 * n; }
const struct api *api = &(struct api){ swap, sum, halve, reset };
unary current;
unary lookup(int slot) { return slot ? by3 : by2; }
int resets(void) { return count; }
