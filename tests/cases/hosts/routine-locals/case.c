#include <stdarg.h>
#include <stdio.h>
#include "case.h"
static char text[100];
int record(int level, const char *format, ...) {
    va_list rest;
    va_start(rest, format);
    int length = vsnprintf(text, sizeof text, format, rest);
    va_end(rest);
    return 100 * level + length;
}
const char *recorded(void) { return text; }
static int twice(int n) { return 2 * n; }
const struct actions *stock_actions(void) { static const struct actions stock = { twice }; return &stock; }
