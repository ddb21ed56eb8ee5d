/* Inline functions may call each other. */
static inline int is_odd(unsigned n);
static inline int is_even(unsigned n) { return n == 0 || is_odd(n - 1); }
static inline int is_odd(unsigned n) { return n != 0 && is_even(n - 1); }
