/* The C side of `forthbind verify`. It is compiled apart from the user's headers, so that they cannot clash with it.

   Each line of input is a request, and gets one line of output:
       l PATH    opens a library; answers with nothing, or with why it cannot
       s NAME    answers 1 if a library has the symbol, else 0
       t BATCH CASE SHIFTED START CELLS FLOATS CELL... FLOAT... xBYTES
                 runs a statement; answers "BASE CELL... | FLOAT... | BYTES", "?" if the compiler does not know
                 it, or "!" if it trapped. All numbers are hex; a cell after "@" is an address, from the base. */

#define _GNU_SOURCE
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#ifdef FB__HOST
#include <dlfcn.h>
#endif

enum { HALF_ARENA = 1 << 19, CLEARED = 4096, ALIGNMENT = 64, PAGES = 1 << 16 };
enum { RAN, TRAPPED, UNKNOWN };

extern void (*const fb__batches[])(int);
long long fb__cells[64];
double fb__floats[64];
char *fb__base;

static unsigned char *arena, *window;
static size_t arena_size, window_size;
static unsigned long long results[2], float_results[2];
static int result_count, float_count;
static sigjmp_buf escape;
static volatile sig_atomic_t is_running;

void fb__give(long long x) { results[result_count++ % 2] = x; }
void fb__give_float(double x) { memcpy(&float_results[float_count++ % 2], &x, sizeof x); }
void fb__copy(void *to, const volatile void *from, unsigned size) { memcpy(to, (const void *)from, size); }
void fb__unknown(void) { siglongjmp(escape, UNKNOWN); }

void fb__give_text(const volatile void *text, int known) {
    const char *from = (const char *)text;
    size_t at = 0;
    for (; at < window_size && (at < (size_t)known || from[at]); at++) window[at] = from[at];
    memset(window + at, 0, window_size - at);
}

#ifdef FB__HOST
void *fb__symbol(const char *name) { return dlsym(RTLD_DEFAULT, name); }
static const char *open_library(const char *path) { return dlopen(path, RTLD_LAZY | RTLD_GLOBAL) ? "" : dlerror(); }
#else
void *fb__symbol(const char *name) { return NULL; }
static const char *open_library(const char *path) { return ""; }
#endif

static void on_trap(int signal_number) {
    if (!is_running) _Exit(128 + signal_number);
    siglongjmp(escape, TRAPPED);
}

static void catch_traps(void) {
    static char stack[1 << 17];
    static const int traps[] = { SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGTRAP, SIGABRT, SIGVTALRM };
    stack_t own = { .ss_sp = stack, .ss_size = sizeof stack };
    struct sigaction action = { .sa_handler = on_trap, .sa_flags = SA_ONSTACK | SA_NODEFER };
    sigaltstack(&own, NULL);
    for (size_t n = 0; n < sizeof traps / sizeof *traps; n++) sigaction(traps[n], &action, NULL);
}

/* Sets what a variable holds before it is assigned. */
static __attribute__((noinline)) void soil_stack(int byte) {
    char bytes[4 * CLEARED];
    memset(bytes, byte, sizeof bytes);
    __asm__ volatile("" : : "r"(bytes) : "memory");
}

static int run(int batch, int number, int is_shifted) {
    static const struct itimerval limit = { .it_value = { .tv_usec = 200000 } }, no_limit;
    int end = sigsetjmp(escape, 0);
    if (end == RAN) {
        result_count = float_count = 0;
        is_running = 1;
        setitimer(ITIMER_VIRTUAL, &limit, NULL);
        soil_stack(is_shifted ? 0xA5 : 0);
        fb__batches[batch](number);
    }
    setitimer(ITIMER_VIRTUAL, &no_limit, NULL);
    is_running = 0;
    return end;
}

/* A shifted window has other address bits and other surroundings, which shows a result that depends on either. */
static void place_window(const char *digits, int is_shifted, long long start) {
    window_size = strlen(digits) / 2;
    if (arena_size < window_size + 3 * HALF_ARENA) arena = calloc(arena_size = window_size + 4 * HALF_ARENA, 1);
    window = arena + HALF_ARENA + (-(uintptr_t)arena & (PAGES - 1)) + (is_shifted ? PAGES - ALIGNMENT : 0);
    window += start & (ALIGNMENT - 1);
    fb__base = (char *)((uintptr_t)window - start);
    memset(window - CLEARED, is_shifted ? 0xA5 : 0, 2 * CLEARED);
    for (size_t at = 0; at < window_size; at++) {
        char pair[] = { digits[2 * at], digits[2 * at + 1], 0 };
        window[at] = strtoul(pair, NULL, 16);
    }
}

static void print_state(void) {
    printf("%llX", (unsigned long long)(uintptr_t)fb__base);
    for (int n = 0; n < result_count; n++) printf(" %llX", results[n]);
    printf(" |");
    for (int n = 0; n < float_count; n++) printf(" %llX", float_results[n]);
    printf(" | ");
    for (size_t at = 0; at < window_size; at++) printf("%02X", window[at]);
}

static unsigned long long next(char **text) { return strtoull(*text, text, 16); }

static void try_statement(char *text) {
    int batch = next(&text), number = next(&text), is_shifted = next(&text);
    long long start = next(&text);
    int cells = next(&text), floats = next(&text);
    place_window(strchr(text, 'x') + 1, is_shifted, start);
    for (int n = 0; n < cells; n++) {
        int is_address = text[1] == '@';
        text += 1 + is_address;
        fb__cells[n] = next(&text) + (is_address ? (uintptr_t)fb__base : 0);
    }
    for (int n = 0; n < floats; n++) {
        unsigned long long bits = next(&text);
        memcpy(&fb__floats[n], &bits, sizeof bits);
    }
    int end = run(batch, number, is_shifted);
    if (end == RAN) print_state();
    else putchar(end == UNKNOWN ? '?' : '!');
}

int main(void) {
    char *line = NULL;
    size_t room = 0;
    catch_traps();
    while (getline(&line, &room, stdin) > 0) {
        line[strcspn(line, "\n")] = 0;
        /* A library may print as it starts, so answers are marked. */
        const char *refusal = line[0] == 'l' ? open_library(line + 2) : "";
        printf("\n=%s", refusal);
        if (line[0] == 's') putchar(fb__symbol(line + 2) ? '1' : '0');
        if (line[0] == 't') try_statement(line + 2);
        putchar('\n');
    }
    return 0;
}
