/* What a stand-in does when it is called: it logs its arguments, and gives a pattern. C and Forth share this code.

   The log is text. Each call is ";NAME", or ";~NAME" if it is pure, then for each argument a space and one of
       HEX        a number
       fHEX       the bits of a double
       HEX:tHEX   the address of a literal in the C program, and its first bytes
       HEX:mHEX   any other address that is the process's own, and the first bytes there
   A last ";!" says that a function never returned, ";#" that the log is full, and ";?" that the word took too long. */

#define _GNU_SOURCE
#include <errno.h>
#include <link.h>
#include <stdarg.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>

#include "stand_ins.h"

enum { LOG_SIZE = 1 << 20, MOST_CALLS = 256, MOST_LOANS = 64, MOST_TEXT = 200 };
/* After so many like calls a stand-in gives zero, which ends most loops. */
enum { MOST_REPEATS = 3 };
/* Two bits for each of the arguments that follow a variadic function's fixed ones, from the lowest. */
enum { NO_MORE, EXTRA_INT, EXTRA_CELL, EXTRA_DOUBLE };

static char text[LOG_SIZE];
static size_t length;
static int has_ended;
/* A hash of each call's name and numbers. A result depends on no other call, since C may make them in any order. */
static uint64_t hashes[MOST_CALLS];
static int call_count;

static struct { long long subject; unsigned long long extras; long long answer; void (*own_recorder)(void); } trial;
static struct { char *variable, *bytes; size_t count; } loans[MOST_LOANS];
static int loan_count;

/* ---- The start and the end of a trial. */

/* The pointers' stand-ins, and the function `subject` unless that is 0, are to have the signature `recorder`. */
void fb__expect(long long subject, long long recorder, unsigned long long extras, long long answer) {
    trial = (__typeof__(trial)){ subject, extras, answer, fb__stand_ins[subject].recorder };
    for (int row = 0; row < fb__pointer_count; row++) fb__stand_ins[row].recorder = fb__recorders[recorder];
    fb__stand_ins[subject].recorder = fb__recorders[recorder];
}

/* The variable is to start with `count` of the window's bytes, and hands them back at the end. */
void fb__lend(char *variable, long long size, char *bytes, long long count) {
    memset(variable, 0, size);
    memcpy(variable, bytes, count);
    if (loan_count < MOST_LOANS) loans[loan_count++] = (__typeof__(*loans)){ variable, bytes, count };
}

/* Gives the log, which lasts until the next call. */
const char *fb__finish(void) {
    for (int n = 0; n < loan_count; n++) memcpy(loans[n].bytes, loans[n].variable, loans[n].count);
    if (trial.subject) fb__stand_ins[trial.subject].recorder = trial.own_recorder;
    text[length] = 0;
    memset(&trial, 0, sizeof trial);
    length = has_ended = call_count = loan_count = 0;
    return text;
}

/* ---- The log. */

static void append(const char *more) {
    size_t count = strlen(more);
    if (length + count + 8 > LOG_SIZE) fb__end(";#");
    memcpy(text + length, more, count);
    length += count;
}

static void append_hex(const char *prefix, uint64_t number, int least_digits) {
    char digits[17] = "", *first = digits + 16;
    for (; number || least_digits > 0; number >>= 4, least_digits--) *--first = "0123456789ABCDEF"[number & 15];
    append(prefix);
    append(first);
}

void fb__end(const char *mark) {
    memcpy(text + length, mark, 2);
    length += 2;
    has_ended = mark[1] == '!';
    *(volatile char *volatile)0 = 0;
}

int fb__has_ended(void) { return has_ended; }

static void mix(uint64_t number) {
    uint64_t *hash = &hashes[call_count - 1];
    *hash = (*hash ^ number) * 0x9E3779B97F4A7C15;
    *hash ^= *hash >> 29;
}

/* The function under test is called through a pointer, which has no traits. */
static int callee_is(int trait) { return fb__stand_ins[fb__callee].traits & trait && fb__callee != trial.subject; }

static void log_call(const char *mark, const char *name) {
    if (call_count == MOST_CALLS) fb__end(";#");
    hashes[call_count++] = 0;
    append(mark);
    append(name);
    while (*name) mix(*name++);
}

void fb__called(void) { log_call(callee_is(PURE) ? ";~" : ";", fb__stand_ins[fb__callee].name); }

void fb__stranger(const char *name) {
    log_call(";", name);
    fb__end(";!");
}

void fb__record_number(long long number) {
    append_hex(" ", number, 1);
    mix(number);
}

void fb__record_float(double real) {
    uint64_t bits;
    memcpy(&bits, real != real ? &(double){ __builtin_nan("") } : &real, sizeof bits);
    append_hex(" f", bits, 1);
    mix(bits);
}

static int holds_read_only(struct dl_phdr_info *object, size_t size, void *address) {
    for (const ElfW(Phdr) *part = object->dlpi_phdr; part < object->dlpi_phdr + object->dlpi_phnum; part++) {
        int holds = (uintptr_t)address - object->dlpi_addr - part->p_vaddr < part->p_memsz;
        if (part->p_type == PT_LOAD && part->p_flags == PF_R && holds) return 1;
    }
    return 0;
}

/* Whether it could be the address of a string, a local or a callback, each of which lies elsewhere in the other process. */
static int may_be_own_address(uint64_t cell) {
    return cell >= 1 << 16 && !(cell >> 48) && !(FB__STUBS <= cell && cell < FB__END);
}

static int is_readable(uint64_t cell) {
    /* The kernel reads the name for us, and says if it cannot. */
    int kept = errno, is_there = access((const char *)cell, F_OK) == 0 || errno != EFAULT;
    errno = kept;
    return is_there;
}

void fb__record_cell(long long cell) {
    if (!may_be_own_address(cell)) return fb__record_number(cell);
    /* A number may happen to be an address in one process only, so the result must not depend on it. */
    if (!is_readable(cell)) return append_hex(" ", cell, 1);
    const unsigned char *bytes = (const void *)cell;
    int is_literal = FB__PROBES <= cell && cell < FB__STUBS && dl_iterate_phdr(holds_read_only, (void *)cell);
    append_hex(" ", cell, 1);
    append(is_literal ? ":t" : ":m");
    for (int at = 0; at < MOST_TEXT && bytes[at]; at++) append_hex("", bytes[at], 2);
}

/* A struct, as cells. `mask` has the bits that are not padding. */
void fb__record_bytes(const volatile void *record, const char *mask, unsigned long size) {
    for (size_t at = 0; at < size; at += 8) {
        uint64_t cell = 0, bits = 0;
        size_t count = size - at < 8 ? size - at : 8;
        memcpy(&cell, (const char *)record + at, count);
        memcpy(&bits, mask + at, count);
        fb__record_cell(cell & bits);
    }
}

void fb__record_extras(va_list extras) {
    for (unsigned long long kinds = trial.extras; (kinds & 3) != NO_MORE; kinds >>= 2) {
        if ((kinds & 3) == EXTRA_INT) fb__record_number(va_arg(extras, int));
        if ((kinds & 3) == EXTRA_CELL) fb__record_cell(va_arg(extras, long long));
        if ((kinds & 3) == EXTRA_DOUBLE) fb__record_float(va_arg(extras, double));
    }
}

/* ---- Results. */

/* What the latest call gives. The two patterns vary with the call, in bits that are no sign; other answers do not. */
long long fb__answer(void) {
    if (callee_is(NEVER_RETURNS)) fb__end(";!");
    uint64_t hash = hashes[call_count - 1];
    int repeats = 0;
    for (int n = 0; n < call_count; n++) repeats += hashes[n] == hash;
    if (repeats > MOST_REPEATS && !callee_is(PURE)) return 0;
    int is_pattern = trial.answer == FB__PATTERN || trial.answer == ~FB__PATTERN;
    return trial.answer ^ (is_pattern ? hash & 0x3F3F3F3F3F3F3F3F : 0);
}

/* The bits of a register above a narrow result are anything, so a word that trusts them must show. */
long long fb__answer_of_size(int size) {
    uint64_t low = ~0ULL >> (64 - 8 * size);
    return (fb__answer() & low) | (0x5AC3A5965AC3A596 & ~low);
}

long long fb__answer_bool(void) { return 0x5AC3A5965AC3A500 | (fb__answer() > 0); }

/* A place in the window, so that the caller may follow it; or the trial's answer, if that is a stand-in to call. */
void *fb__answer_pointer(void) {
    long long answer = fb__answer();
    if (!answer || (FB__STUBS <= answer && answer < FB__PULSE)) return (void *)answer;
    return (char *)FB__WINDOW + 256 + 16 * (hashes[call_count - 1] % 31);
}

double fb__answer_float(void) { return fb__answer() % 4096 / 10.0; }

void fb__answer_bytes(volatile void *record, unsigned long size) {
    long long answer = fb__answer();
    for (size_t at = 0; at < size; at++) ((char *)record)[at] = (answer >> at % 8 * 8) + (answer ? at / 8 : 0);
}

/* ---- What compilers take for operators: they call these functions unasked, or do their work in line.
   So a macro's use of one is carried out on both sides, and is not logged. */

void *fb__do_memcpy(void *to, const void *from, size_t size) { return memmove(to, from, size); }
void *fb__do_memmove(void *to, const void *from, size_t size) { return memmove(to, from, size); }
void *fb__do_memset(void *to, int byte, size_t size) { return memset(to, byte, size); }
int fb__do_memcmp(const void *a, const void *b, size_t size) { return memcmp(a, b, size); }
size_t fb__do_strlen(const char *string) { return strlen(string); }
int fb__do_abs(int n) { return __builtin_abs(n); }
long fb__do_labs(long n) { return __builtin_labs(n); }
long long fb__do_llabs(long long n) { return __builtin_llabs(n); }
int *fb__do___errno_location(void) { return &errno; }

#define OF_ONE(f, suffix, type) type fb__do_##f##suffix(type r) { return __builtin_##f##suffix(r); }
#define OF_TWO(f, suffix, type) type fb__do_##f##suffix(type r, type s) { return __builtin_##f##suffix(r, s); }
#define EACH_FLOAT(define, name) define(name, f, float) define(name, , double) define(name, l, long double)
EACH_FLOAT(OF_ONE, fabs) EACH_FLOAT(OF_ONE, sqrt) EACH_FLOAT(OF_ONE, floor) EACH_FLOAT(OF_ONE, ceil)
EACH_FLOAT(OF_ONE, trunc) EACH_FLOAT(OF_ONE, rint)
EACH_FLOAT(OF_TWO, copysign) EACH_FLOAT(OF_TWO, fmin) EACH_FLOAT(OF_TWO, fmax)
