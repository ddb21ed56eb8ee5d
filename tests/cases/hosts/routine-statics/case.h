/* Static variables keep their values between calls, with no --shim. */
struct node { struct node *next; const char *name; int uses; };
static int shared;

static inline int next_id(void) { static int id = 10; return id++; }
static inline int other_id(void) { static int id; return id += 2; }
static inline double average(double x) { static double sum; static short count; sum += x; return sum / ++count; }
static inline const char *in_hex(unsigned char byte) {
    static char text[40] = "0x";
    text[2] = "0123456789abcdef"[byte >> 4];
    text[3] = "0123456789abcdef"[byte & 15];
    return text;
}
static inline const char *turn(void) {
    static struct node second, first = { &second, "first" };
    static struct node *at = &first;
    if (!second.next) second = (struct node){ &first, "second" };
    at->uses++;
    at = at->next;
    return at->name;
}
static inline long place(void) { static _Alignas(512) char bytes[3]; return (long)bytes & 511; }
static inline int deepen(int n) { static int deepest; if (n) { deepest++; deepen(n - 1); } return deepest; }
static inline void share(int n) { shared += n; }
#define TWICE_SHARED() (2 * shared)
#define ONCE(p) do { static _Bool is_done; if (!is_done) ++*(int *)(p); is_done = 1; } while (0)
