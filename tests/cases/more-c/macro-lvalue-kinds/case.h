/* Lvalues of each kind, and fields that a macro reaches through a pointer or a computed index. */
#include <stdbool.h>
struct cell { short weight; unsigned kind : 3; };
typedef struct grid { struct cell cells[4]; double *scales; struct cell *first; char **names; bool on; } grid_t;
struct secret;
enum { LAST = 3 };
extern grid_t the_grid;
extern const int limits[2];
extern long count_v2;
struct cell *next_cell(void);
int calls(void);
#define WEIGHT(g, i) ((g)->cells[i].weight)
#define KIND(g, i) ((g)->cells[i].kind)
#define CELL_AT(i) (the_grid.cells[i])
#define SCALE(i) the_grid.scales[i]
#define IS_ON (the_grid.on)
#define FIXED limits[1]
#define counter count_v2
#define NEXT_WEIGHT (next_cell()->weight)
#define BYTE_AT(p) (*(unsigned char *)(p))
#define LETTER(i) "abc"[i]
#define SECRET(p) (*(struct secret *)(p))
#define df count_v2
#define Counter the_grid.cells[0].weight
#define first_weight first->weight
#define first_kind first->kind
#define last_cell cells[LAST]
#define first_name names[0]
