/* Microsoft's convention needs no shim, in calls, callbacks and variadic calls. */
#define FWAPI __attribute__((ms_abi))
typedef double (FWAPI *mixer)(int a, double b, short c, float d, long e);
FWAPI double run(mixer mix);
FWAPI double sum(int count, ...);
static inline double run_twice(mixer mix) { return run(mix) + mix(0, 1, 0, 0, 0); }
