#include "case.h"
const struct wide samples[8] = {
    { 0.1L }, { -1e400L }, { 1e-320L }, { 1 + 0x1p-53L }, { 1 + 0x3p-53L }, { 1 + 0x1p-53L + 0x1p-63L }, { 1e-4000L }, { -0.0L },
};
double exact_of(const struct wide *w) { return w->exact; }
long high_of(const struct wide *w) { return (w->huge >> 64) + (long)(w->long_bits >> 64) + w->short_bits; }
