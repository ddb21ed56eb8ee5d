#include "case.h"
static double scales[2];
static char *names[] = { "north" };
static int count;
grid_t the_grid = { .scales = scales, .first = &the_grid.cells[1], .names = names };
const int limits[2] = { 5, -6 };
long count_v2;
struct cell *next_cell(void) { return &the_grid.cells[count++]; }
int calls(void) { return count; }
