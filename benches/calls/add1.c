#include "add1.h"

int add1(int x) { return x + 1; }
