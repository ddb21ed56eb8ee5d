/* Constant data that holds each kind of address, points at itself, or asks for an alignment. */
struct node { const struct node *next; const char *name; const int *values; };
int triple(int n);
extern int tally[4];
static inline int negated(int n) { return -n; }
static const int limit = 40;
static const int steps[] = { 0x01010101, 0x02020202 };
static const struct node pong;
static const struct node ping = { &pong, "ping", &limit };
static const struct node pong = { .next = &ping, .name = "a pong" + 2, .values = (const int[]){ 7, 8 } };
static const struct node loner = { &loner, 0, &steps[1] };
static const struct node *const head = &pong;
static int (*const handlers[])(int) = { triple, negated };
static int *const slots[] = { [1] = &tally[2] };
static const char *colours[] = { "red", "green" };
static const char odd[] = "x";
static const _Alignas(64) char line[3] = "ab";
static const struct { const char *text; } __attribute__((aligned(32))) label = { "wide" };
static const __int128 large[] = { 5 };
const char *const motto = "carpe diem";
const short depths[] = { -1, -2 };
const int most = 12;
static inline const char *colour(int i) { return colours[i]; }
static inline const char *parity(int n) { static const char *const names[] = { "even", "odd" }; return names[n & 1]; }
static inline int handle(int i, int n) { return handlers[i](n) + most; }
#define NUMBERS ((const char *[]){ "one", "two", 0 })
#define ORIGIN (&(const struct node){ &ping, "origin" })
#define DIGITS ((const unsigned char *)(const char[]){ 1, 2, 3 })
#define ROW(i) (((const int[][2]){ { 1, 2 }, { 3, 4 } })[i])
#define IS_HEAD(n) ((n) == &pong)
#define LIMIT_AT (&limit)
