#include "case.h"
long taken = -1;
void take(maker make) { taken = make().low; }
