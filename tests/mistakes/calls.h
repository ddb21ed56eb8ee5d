typedef int (*tick_fn)(void *data);
struct clock { tick_fn tick; };
void every(unsigned interval, tick_fn tick, void *data);
#define each_second(tick) every(1000, tick, 0)
int say(int level, const char *format, ...) __attribute__((format(printf, 2, 3)));
int hear(const char *format, ...) __attribute__((format(scanf, 1, 2)));
#define warn(...) say(1, __VA_ARGS__)
char *join(const char *first, ...) __attribute__((sentinel));
void old(void) __attribute__((deprecated("use every")));
void die(const char *why) __attribute__((noreturn, nonnull));
double root(double);
extern void (*loaded_clear)(int mask);
#define clear loaded_clear
