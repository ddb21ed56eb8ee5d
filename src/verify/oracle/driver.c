/* The C side of `forthbind verify`. It is compiled apart from the user's headers, so that they cannot clash with it.

   Each line of input is a request, and gets one line of output. All numbers are hex.
       l PATH      opens a library; answers with nothing, or with why it cannot
       s NAME      answers 1 if a library has the symbol, else 0
       f           answers with every fact
       w xBYTES    keeps a window, under the next number
       t STATEMENT DISTURBED START WINDOW  SUBJECT RECORDER EXTRAS ANSWER  LOANS LOAN...  CELLS CELL...  FLOATS FLOAT...
                   runs a statement; answers as `Outcome::parse` reads, "?" if the compiler does not know it, or "!"
                   if it trapped. A cell after "@" is an address, from the base. */

#define _GNU_SOURCE
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>

enum { HALF_ARENA = 1 << 19, CLEARED = 4096, ALIGNMENT = 64, PAGES = 1 << 16, MOST_RESULTS = 4 };
enum { RAN, TRAPPED, UNKNOWN, TOO_SLOW };
/* A statement is stopped after so many ticks, and is given up once so many of its samples in a row were. */
enum { TICK_MICROSECONDS = 5000, MOST_TICKS = 4, MOST_SLOW_SAMPLES = 2 };

/* From the two units of source.rs. */
extern void (*const fb__batches0[])(int), (*const fb__batches1[])(int);
extern const long long fb__facts0[];
extern const int fb__fact_count, fb__batch_size;
long long fb__cells[256];
double fb__floats[256];
char *fb__base;
void *fb__function;

static struct bytes { unsigned char *start; size_t size; } *kept_windows, window;
static size_t kept_count;
static unsigned long long results[MOST_RESULTS], float_results[MOST_RESULTS];
static int result_count, float_count;
static sigjmp_buf escape;
static volatile sig_atomic_t is_running, ticks;

static unsigned long long next(char **text) { return strtoull(*text, text, 16); }

static void run_statement(int number) {
    int unit = number % 2, index = number / 2;
    (unit ? fb__batches1 : fb__batches0)[index / fb__batch_size](index % fb__batch_size);
}

#ifdef FB__WINDOW /* There are stand-ins, and the window is at the same address as Forth's. */
#include <dlfcn.h>

#include "stand_ins.h"

static int has_symbol(const char *name) { return dlsym(RTLD_DEFAULT, name) != NULL; }
static const char *open_library(const char *path) { return dlopen(path, RTLD_LAZY | RTLD_GLOBAL) ? "" : dlerror(); }
static unsigned char *room_for_window(int is_disturbed) { return (unsigned char *)FB__WINDOW; }

static void set_stage(char **text) {
    long long subject = next(text), recorder = next(text), extras = next(text), answer = next(text);
    fb__expect(subject, recorder, extras, answer);
    for (int loans = next(text); loans > 0; loans--) {
        long long variable = next(text), size = next(text), bytes = next(text), count = next(text);
        fb__lend((char *)variable, size, (char *)bytes, count);
    }
    fb__function = subject ? fb__stand_ins[subject].address : NULL;
}

void fb__call_back(void *callback, long long statement) {
    fb__base = (char *)FB__WINDOW, fb__function = callback;
    run_statement(statement);
}
#else
static int has_symbol(const char *name) { return 0; }
static const char *open_library(const char *path) { return ""; }
static void set_stage(char **text) { for (int n = 0; n < 5; n++) next(text); }
static int fb__has_ended(void) { return 0; }
static const char *fb__finish(void) { return ""; }

/* A disturbed window has other address bits, which shows a result that depends on them. */
static unsigned char *room_for_window(int is_disturbed) {
    static unsigned char *arena;
    static size_t arena_size;
    if (arena_size < window.size + 3 * HALF_ARENA) arena = calloc(arena_size = window.size + 4 * HALF_ARENA, 1);
    return arena + HALF_ARENA + (-(uintptr_t)arena & (PAGES - 1)) + (is_disturbed ? PAGES - ALIGNMENT : 0);
}
#endif

void fb__give(long long x) { results[result_count++ % MOST_RESULTS] = x; }
void fb__give_float(double x) { memcpy(&float_results[float_count++ % MOST_RESULTS], &x, sizeof x); }
void fb__copy(void *to, const volatile void *from, unsigned size) { memcpy(to, (const void *)from, size); }
void fb__unknown(void) { siglongjmp(escape, UNKNOWN); }

void fb__give_text(const volatile void *text, int known) {
    const char *from = (const char *)text;
    size_t at = 0;
    if (!from) return fb__give(0);
    for (; at < window.size && (at < (size_t)known || from[at]); at++) window.start[at] = from[at];
    memset(window.start + at, 0, window.size - at);
}

static void on_trap(int signal_number) {
    if (!is_running) _Exit(128 + signal_number);
    siglongjmp(escape, TRAPPED);
}

static void on_tick(int signal_number) {
    if (is_running && ++ticks == MOST_TICKS) siglongjmp(escape, TOO_SLOW);
}

static void catch_traps(void) {
    static char stack[1 << 17];
    static const int traps[] = { SIGSEGV, SIGBUS, SIGILL, SIGFPE, SIGTRAP, SIGABRT };
    static const struct itimerval clock = { { .tv_usec = TICK_MICROSECONDS }, { .tv_usec = TICK_MICROSECONDS } };
    stack_t own = { .ss_sp = stack, .ss_size = sizeof stack };
    struct sigaction action = { .sa_handler = on_trap, .sa_flags = SA_ONSTACK | SA_NODEFER | SA_RESTART };
    sigaltstack(&own, NULL);
    for (size_t n = 0; n < sizeof traps / sizeof *traps; n++) sigaction(traps[n], &action, NULL);
    action.sa_handler = on_tick;
    sigaction(SIGVTALRM, &action, NULL);
    setitimer(ITIMER_VIRTUAL, &clock, NULL);
}

/* Sets what a variable holds before it is assigned: zero, or a large negative number of any type. */
static __attribute__((noinline)) void soil_stack(int byte) {
    char bytes[4 * CLEARED];
    memset(bytes, byte, sizeof bytes);
    __asm__ volatile("" : : "r"(bytes) : "memory");
}

/* A disturbed run has its locals at other addresses, with other bytes in them. */
static __attribute__((noinline)) void run_on_stack(int number, int is_disturbed) {
    __asm__ volatile("" : : "r"(__builtin_alloca(is_disturbed ? 256 : 16)) : "memory");
    soil_stack(is_disturbed ? 0xE5 : 0);
    run_statement(number);
}

static int run(int number, int is_disturbed) {
    static int slow_statement, slow_samples;
    if (number == slow_statement && slow_samples == MOST_SLOW_SAMPLES) return TOO_SLOW;
    int end = sigsetjmp(escape, 0);
    if (end == RAN) {
        result_count = float_count = ticks = 0;
        is_running = 1;
        run_on_stack(number, is_disturbed);
    }
    is_running = 0;
    if (end == TOO_SLOW) slow_samples = number == slow_statement ? slow_samples + 1 : 1, slow_statement = number;
    if (end == RAN) slow_samples = 0;
    return end == TRAPPED && fb__has_ended() ? RAN : end;
}

static void keep_window(const char *digits) {
    struct bytes bytes = { malloc(strlen(digits) / 2 + 1), strlen(digits) / 2 };
    for (size_t at = 0; at < bytes.size; at++) {
        char pair[] = { digits[2 * at], digits[2 * at + 1], 0 };
        bytes.start[at] = strtoul(pair, NULL, 16);
    }
    kept_windows = realloc(kept_windows, (kept_count + 1) * sizeof *kept_windows);
    kept_windows[kept_count++] = bytes;
}

/* A disturbed window has other surroundings, which shows a result that depends on them. */
static void place_window(struct bytes kept, int is_disturbed, long long start) {
    window.size = kept.size;
    window.start = room_for_window(is_disturbed) + (start & (ALIGNMENT - 1));
    fb__base = (char *)((uintptr_t)window.start - start);
    memset(window.start - CLEARED, is_disturbed ? 0xA5 : 0, window.size + 2 * CLEARED);
    memcpy(window.start, kept.start, window.size);
}

static void print_changes(struct bytes kept) {
    size_t first = 0, end = window.size;
    if (!memcmp(window.start, kept.start, end)) return;
    while (window.start[first] == kept.start[first]) first++;
    while (window.start[end - 1] == kept.start[end - 1]) end--;
    printf("%zX ", first);
    for (; first < end; first++) printf("%02X", window.start[first]);
}

static void print_outcome(struct bytes kept, const char *log) {
    printf("0 %llX", (unsigned long long)(uintptr_t)fb__base);
    for (int n = 0; n < result_count; n++) printf(" %llX", results[n]);
    putchar('|');
    for (int n = 0; n < float_count; n++) printf(" %llX", float_results[n]);
    putchar('|');
    print_changes(kept);
    printf("|%s", log);
}

static void take_stacks(char **text) {
    for (int n = 0, count = next(text); n < count; n++) {
        int is_address = (*text)[1] == '@';
        *text += 1 + is_address;
        fb__cells[n] = next(text) + (is_address ? (uintptr_t)fb__base : 0);
    }
    for (int n = 0, count = next(text); n < count; n++) {
        unsigned long long bits = next(text);
        memcpy(&fb__floats[n], &bits, sizeof bits);
    }
}

static void try_statement(char *text) {
    int number = next(&text), is_disturbed = next(&text);
    long long start = next(&text);
    struct bytes kept = kept_windows[next(&text)];
    place_window(kept, is_disturbed, start);
    set_stage(&text);
    take_stacks(&text);
    int end = run(number, is_disturbed);
    const char *log = fb__finish();
    if (end == RAN) print_outcome(kept, log);
    else putchar(end == UNKNOWN ? '?' : '!');
}

int main(void) {
    char *line = NULL;
    size_t room = 0;
    catch_traps();
    fb__finish(); /* A constructor in the headers may have made calls. */
    while (getline(&line, &room, stdin) > 0) {
        line[strcspn(line, "\n")] = 0;
        /* A library may print as it starts, so answers are marked. */
        const char *refusal = line[0] == 'l' ? open_library(line + 2) : "";
        printf("\n=?=%s", refusal);
        if (line[0] == 's') putchar(has_symbol(line + 2) ? '1' : '0');
        for (int n = 0; line[0] == 'f' && n < fb__fact_count; n++) printf("%llX ", fb__facts0[n]);
        if (line[0] == 'w') keep_window(line + 3);
        if (line[0] == 't') try_statement(line + 2);
        putchar('\n');
    }
    return 0;
}
