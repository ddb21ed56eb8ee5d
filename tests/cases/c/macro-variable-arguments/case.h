/* Variable arguments that others follow, and those of code that only the shim can run. */
#include <stdarg.h>
long sum_until_zero(long first, ...);
#define TOTAL(...) sum_until_zero(__VA_ARGS__, 100L, 0L)
#define TWICE(first, ...) ({ long s = 0; for (int n = 0; n < 2; n++) s += sum_until_zero(first, __VA_ARGS__); s; })
static inline long second_of(int unused, ...) {
    va_list rest;
    va_start(rest, unused);
    va_arg(rest, long);
    long found = va_arg(rest, long);
    va_end(rest);
    return found;
}
