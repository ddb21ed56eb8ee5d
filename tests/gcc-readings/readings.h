/* What clang, left to itself, refuses or reads otherwise than gcc. */

#define PACKING 2
extern double index;
enum __attribute__((mode(QI))) small { SMALL = 1 };
struct holder { enum small small; };

#pragma pack(push, PACKING)
struct unpacked { char c; long l; };
#pragma pack(pop)

#include "big-endian.h"
struct after_include { int i; };
_Pragma("scalar_storage_order default")
struct native { int i; };
#define NETWORK_ORDER _Pragma("scalar_storage_order big-endian")
struct still_native { int i; };
NETWORK_ORDER
struct after_macro { int i; };
#pragma scalar_storage_order default

#define TENTH 0.1f32
#define NO_FLOAT 0x1ef32
#define TEXT "0.1f32"
static const _Float32 PI = 3.14f32;
static inline _Float64 doubled(_Float64 x) { return x * 2.1f64; }
struct wave { _Complex _Float32 phase; };

struct entry { unsigned long frame : 40; long offset : 33; };
static inline unsigned long paged(struct entry *e) { return e->frame << 20; }
static inline unsigned long inverted(struct entry *e) { return ~e->frame >> 1; }
static inline unsigned long widened(struct entry *e) { return (e->frame + 0UL) << 20; }
static inline int is_last(struct entry *e) { return (e->frame | ~e->frame) == -1; }

struct point { int x, y; };
struct shape { struct point at; };
static const struct shape changed = { .at = (struct point){ 1, 2 }, .at.y = 5 };
static const signed char digits[64] = { [0 ... 63] = -1, ['0' ... '9'] = 1, 7 };
static const int grid[2][3] = { [1][2] = 4, [0] = { 1, 2 }, [0][0] = 9 };
static inline int spread(int n) { int a[4] = { [0 ... 2] = n }; return a[1] ^ a[3]; }
