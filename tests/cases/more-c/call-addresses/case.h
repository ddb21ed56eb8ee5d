/* Each kind of function whose address C can take. */
int twice(int n);
int abs(int n);
static inline int halve(int n) { return n / 2; }
inline int own_copy(int n) { return n + 1; }
int apply(int (*f)(int), int n);
int is_twice(int (*f)(int));
int is_own_copy(int (*f)(int));
