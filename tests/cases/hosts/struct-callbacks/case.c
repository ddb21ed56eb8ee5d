#include "case.h"
double run_item(item_hook hook) { item it = hook(2, 1, 2, 3, 4, 5, (item){ 6, 7 }); return it.id * it.mass; }
long run_triple(triple_hook hook) { triple t = hook((triple){ 1, 2, 3 }); return 100 * t.lo + 10 * t.mid + t.hi; }
long run_wide(wide_hook hook) { return hook((__int128)5 << 64 | 4, 3, 2 + 1.0i) >> 64; }
