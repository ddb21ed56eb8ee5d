#include "case.h"
#include <stdio.h>
static FWAPI double mix(int a, double b, short c, float d, long e) { return a + b + c + d + e; }
int main(void) { printf("%.0f %.0f %.0f 0 0\n", run(mix), run_twice(mix), sum(2, 3.0, 4.0)); }
