#include "case.h"
long sum_until_zero(long first, ...) {
    va_list rest;
    va_start(rest, first);
    for (long next; (next = va_arg(rest, long));) first += next;
    va_end(rest);
    return first;
}
