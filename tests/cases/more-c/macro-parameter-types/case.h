/* Parameters that are floats, pointers and records by their use; initializers; the macro's own line and name. */
typedef struct { double x, y; } vec;
struct box { vec corner; const char *tag; unsigned flags : 4; };
#define VEC(x, y) { x, y }
#define MIXED(a, b) { .y = (a), .x = (b) }
#define TRIPLE(n) { n, (n) + 1 }
#define ONE { 1 }
#define NESTED { VEC(1.5, 2), __func__, 9 }

static inline double same(double r) { return r; }
#define LERP(a, b, t) ((a) + ((b) - (a)) * (double)(t))
#define SHIFTED(r, n) ((r) * 0.5 * (1 << (n)))
#define CHOSEN(flag, a, b) same((flag) ? (a) : -(b))
#define ABOVE(a, b) ((a) * 2.0 > 1 && (a) > (b))
#define SQUARE_HALF(r) ({ __typeof__(r) t = (r); __auto_type u = t; t * u * 0.5; })
#define ODD_HALF(n) ((n) * 0.5 + ((n) & 1))

static inline int get(const int *p) { return *p; }
static inline long wide(const long *p) { return *p; }
#define AT(p, i) get((p) + (i))
#define AT_TWICE(i, p) get((i) * 2 + (p))
#define BEFORE(p) wide((p) - 1)
#define SUM(p) (get(p) + *(short *)((p) + 1))
#define ENDS(p) (get(p) + (p)[2])

struct leaf { int size; };
struct stem { int age; };
struct oak { struct leaf *part; int rank; };
struct elm { int rank; struct stem *part; };
struct elm_wood { char hard; int rings; int rank; };
typedef struct { long bark, sap; int rank; } fir_t;
static inline int felled(const struct elm_wood *w) { return w->hard; }
#define AGE(t) (((t)->part)->age)
#define elm_rank(t) ((t)->rank)
#define elm_wood_rank(t) ((t)->rank)
#define FIR_RANK(t) ((t)->rank)
#define WORTH(t) (felled(t) + (t)->rank)

#define QUOTED(x) #x
#define TEXT(x) QUOTED(x)
#define WHERE __FILE__ ":" TEXT(__LINE__)
#define INNER(n) ((n) + __LINE__)
#define OUTER(n) INNER(n)
#define IN_SHIM(n) ({ __asm__(""); (n) + __LINE__ + sizeof __FUNCTION__; })

static inline int first(const int row[4]) { return row[0]; }
static inline long last(const long *p, long count) { return p[count - 1]; }
#define NEXT(p) first((p) + 1)
#define ELEMENT(p, i) get(&(p)[i])
#define TWO(p) (get(p) + *((p) + 1))
#define FINAL(p, end) last(p, (end) - (p))
