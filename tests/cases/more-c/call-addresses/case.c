#include "case.h"
extern int own_copy(int n);
int twice(int n) { return 2 * n; }
int apply(int (*f)(int), int n) { return f(n); }
int is_twice(int (*f)(int)) { return f == twice; }
int is_own_copy(int (*f)(int)) { return f == own_copy; }
