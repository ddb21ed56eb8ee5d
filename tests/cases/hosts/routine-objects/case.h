/* Initializers that set a member twice, aligned locals, and volatile objects. */
struct point { int x, y; };
struct shape { struct point corner; char name[4]; union { long wide; struct point point; char letter; } u; };
struct __attribute__((aligned(128))) line { char bytes[3]; };
struct flags { int small : 3; unsigned other : 4; };

static inline int whole_then_member(int n) {
    struct point p = {n, n};
    struct shape s = { .corner = p, .corner.x = 5 };
    return 10 * s.corner.x + s.corner.y;
}
static inline int member_then_whole(int n) {
    struct shape s = { .corner.y = ++n, .name[3] = 'z', .corner = {3}, .name = "a" };
    return 1000 * n + 100 * s.corner.x + s.corner.y + s.name[3];
}
static inline int text_then_letter(void) { struct shape s = { .name = "abc", .name[1] = 'x' }; return s.name[1] + s.name[2]; }
static inline long other_member(void) { struct shape s = { .u.wide = -1, .u.letter = 1 }; return s.u.wide; }
static inline int same_member(void) {
    struct shape s = { .u.point = {1, 2}, .u.letter = 3, .u.point.y = 4, .u.point.x = 5 };
    return 10 * s.u.point.x + s.u.point.y;
}
static const struct shape fixed = { .corner = {1, 2}, .name = "abc", .corner = { .y = 4 }, .name[0] = 'B' };

static inline long misalignment(void) {
    _Alignas(64) char a = 1;
    short b __attribute__((aligned(1 << 9))) = 2;
    _Alignas(struct line) int c[2] = {3, 4};
    struct line d = {{5}};
    return ((long)&a & 63) + ((long)&b & 511) + ((long)c & 127) + ((long)&d & 127) + 1000 * (a + b + c[1] + d.bytes[0]);
}
static inline int set_small(volatile struct flags *f, int n) { int cut = f->small = n; return 100 * cut + (f->other += 17); }
static inline int delay(void) { volatile int i; for (i = 0; i < 9; i++) continue; return i; }
