#include "case.h"
int apply(int (*hook)(int), int n) { return hook(n); }
int apply_both(int (*first)(int), int (*second)(int)) { int one = first(1); return one + second(2); }
