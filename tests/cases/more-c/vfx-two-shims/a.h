static inline int sum(int n) { __asm__(""); int s = 0; while (n--) s += 1; return s; }
