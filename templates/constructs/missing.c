
/* The loader would end the program at a call of a function that no library has. So the host hands over a function that
   throws, and each such call is led to it. This file is bound lazily, so its table of calls is still open to change. */
extern void *forthbind_dlsym(void *, const char *) __asm__("dlsym");
extern char forthbind_base[] __asm__("__ehdr_start") __attribute__((visibility("hidden")));
extern long forthbind_dynamic[][2] __asm__("_DYNAMIC") __attribute__((visibility("hidden")));
static void (*forthbind_throw)(const char *);
static const char *forthbind_missing[{{ self::TRAPS }}];
{% for trap in 0..self::TRAPS -%}
static void forthbind_trap{{ trap }}(void) { forthbind_throw(forthbind_missing[{{ trap }}]); __builtin_trap(); }
{% endfor %}
static char *forthbind_entry(long tag) {
    long (*entry)[2] = forthbind_dynamic;
    while ((*entry)[0] && (*entry)[0] != tag) entry++;
    return (char *)(*entry)[1];
}

__attribute__((visibility("default")))
void forthbind_call_when_missing(void (*thrower)(const char *)) {
    enum { size_of_calls = 2, strings = 5, symbols = 6, calls = 23, record_size = 24, last = {{ self::TRAPS - 1 }} };
    static void (*const traps[])(void) = { {% for trap in 0..self::TRAPS %}forthbind_trap{{ trap }}, {% endfor %}};
    unsigned long at, size = (unsigned long)forthbind_entry(size_of_calls), count = 0;
    forthbind_throw = thrower;
    for (at = 0; at < size; at += record_size) {
        unsigned long *call = (unsigned long *)(forthbind_entry(calls) + at);
        char *symbol = forthbind_entry(symbols) + record_size * (call[1] >> 32);
        const char *name = forthbind_entry(strings) + *(unsigned *)symbol;
        if (!*name || forthbind_dlsym(0, name)) continue;
        forthbind_missing[count < last ? count : last] = count <= last ? name : "(one of many)";
        *(void (**)(void))(forthbind_base + call[0]) = traps[count < last ? count : last];
        count++;
    }
}
