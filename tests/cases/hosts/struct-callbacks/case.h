/* Callbacks and calls through pointers that take and give structs and wide numbers. */
typedef struct { int id; double mass; } item;
typedef struct { long lo, mid, hi; } triple;
typedef item (*item_hook)(double first, int a, int b, int c, int d, int e, item it);
typedef triple (*triple_hook)(triple t);
typedef __int128 (*wide_hook)(__int128 w, long double x, double _Complex z);
double run_item(item_hook hook);
long run_triple(triple_hook hook);
long run_wide(wide_hook hook);
