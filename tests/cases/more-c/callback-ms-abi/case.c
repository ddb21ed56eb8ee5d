#include "case.h"
FWAPI double run(mixer mix) { return mix(1, 20, -300, 4000, 50000); }
FWAPI double sum(int count, ...) {
    __builtin_ms_va_list rest;
    double total = 0;
    __builtin_ms_va_start(rest, count);
    while (count--) total += __builtin_va_arg(rest, double);
    return total;
}
