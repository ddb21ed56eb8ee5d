#include <stdio.h>
#include "case.h"
int main(void) { printf("%d %d %d 0\n", is_even(10), is_even(7), is_odd(7)); }
