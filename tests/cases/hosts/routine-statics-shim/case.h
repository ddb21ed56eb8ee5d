/* Code that only the shim can run and code that Forth could see one and the same static variable. */
static inline int next_id(void) { static int id; return ++id; }
static inline int compiled_id(void) { __asm__(""); return next_id(); }
#define TRANSLATED_ID() (10 * next_id())
