/* Pointers that are called by a macro's name: in a table, from a getter, variadic, with records, and still null. */
typedef struct { int x, y; } pair;
typedef int (*unary)(int value);
struct api { pair (*swap)(pair); long (*sum)(int count, ...); float (*halve)(float); void (*reset)(void); };
extern const struct api *api;
extern unary current;
unary lookup(int slot);
int resets(void);
#define api_swap api->swap
#define api_sum api->sum
#define api_halve (*api->halve)
#define api_reset api->reset
#define twice (lookup(0))
#define thrice ((int (*)(int))lookup(1))
#define step current
#define NO_STEP ((unary)-1)
#define AS_UNARY(f) ((unary)(f))
#define Api_Swapped_X(table, p) (table)->swap(p).x
#define STEP_TWICE(n) step(step(n))
