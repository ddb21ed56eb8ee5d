/* The bridge between gforth and C. It is the same for every library, so gforth compiles it once:
   a call or a callback is described by its signature, and libffi does the rest. */
#if !__has_include(<ffi.h>)
#error "These bindings need libffi's header: install libffi-dev (Debian, Ubuntu) or libffi-devel."
#endif
#if __SIZEOF_POINTER__ != 8 || __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "These bindings need a 64-bit, little-endian gforth."
#endif
#include <dlfcn.h>
#include <errno.h>
#include <ffi.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct { Cell *sp; Float *fp; } fb_stacks;

/* What the two generations of gforth do differently. */
#ifdef ARGN
#define FB_STACKS x.spx, x.fpx
#define fb_fault_target (*throw_jmp_handler)
static void *fb_engine(void *ip, Cell *sp, Cell *rp, Float *fp, char *lp) {
    stackpointers inner = gforth_SPs;
    inner.spx = sp, inner.rpx = rp, inner.fpx = fp, inner.lpx = (void *)lp;
    return gforth_engine(ip, &inner);
}
#else
#define FB_STACKS gforth_SP, gforth_FP
#define fb_fault_target throw_jmp_buf
extern jmp_buf throw_jmp_buf;
static void *fb_engine(void *ip, Cell *sp, Cell *rp, Float *fp, char *lp) {
    return gforth_engine(ip, sp, rp, fp, lp, gforth_UP);
}
#endif
extern void deprep_terminal(void) __attribute__((weak));
extern void *dlvsym(void *, const char *, const char *) __attribute__((weak));

/* Runs `work`, which pops and pushes as it likes, on gforth's stacks. */
#define FB_WITH(work, top, ftop) ({ fb_stacks s = { top, ftop }; work(&s); top = s.sp, ftop = s.fp; })
#define FB_RUN(work, stacks) FB_WITH(work, stacks)

static int fb_errno;
static unsigned char fb_message[256]; /* a counted string */

/* ---- Libraries: each bindings file has a list of folders and libraries. */

typedef struct fb_library { struct fb_library *next; char *name; int is_folder; void *handle; } fb_library;

static void fb_add_library(fb_library **list, const char *name, int is_folder) {
    while (*list) list = &(*list)->next;
    *list = calloc(1, sizeof **list);
    (*list)->name = strdup(name), (*list)->is_folder = is_folder;
}

static void *fb_open(fb_library *list, const char *name) {
    char path[4096];
    for (; list && !strchr(name, '/'); list = list->next) {
        snprintf(path, sizeof path, "%s/%s", list->name, name);
        void *handle = list->is_folder ? dlopen(path, RTLD_LAZY | RTLD_GLOBAL) : 0;
        if (handle) return handle;
    }
    return dlopen(name, RTLD_LAZY | RTLD_GLOBAL);
}

static void *fb_symbol(void *handle, const char *symbol) {
    const char *version = strrchr(symbol, '@');
    if (!handle) return 0;
    if (!version || !dlvsym) return dlsym(handle, symbol);
    char *name = strndup(symbol, strcspn(symbol, "@"));
    void *address = dlvsym(handle, name, version + 1);
    free(name);
    return address;
}

/* Gives 0, with the cause in fb_message, if no library has the symbol. */
static void *fb_find(fb_library *list, const char *symbol) {
    static void *libc, *libm, *program;
    char cause[200] = "name its library with -l or --pkg";
    void *address = 0;
    if (!program) libc = fb_open(0, "libc.so.6"), libm = fb_open(0, "libm.so.6"), program = dlopen(0, RTLD_LAZY);
    /* All are opened first, since one may need another that it does not name. */
    for (fb_library *at = list; at; at = at->next)
        if (!at->is_folder && !at->handle && !(at->handle = fb_open(list, at->name)))
            snprintf(cause, sizeof cause, "%s", dlerror());
    for (fb_library *at = list; at && !address; at = at->next) address = fb_symbol(at->handle, symbol);
    if (!address) address = fb_symbol(libm, symbol);
    /* The live copy of a C library variable such as stdout may be in gforth itself. */
    if (address == fb_symbol(libc, symbol) && (address || !libc)) address = fb_symbol(program, symbol);
    if (address) return address;
    snprintf((char *)fb_message + 1, 255, "The C symbol %s was not found: %s", symbol, cause);
    fb_message[0] = strlen((char *)fb_message + 1);
    return 0;
}

/* ---- Signatures, such as "pi{16:8:nr}--r". */

/* Beside the signature's letters: '{' a struct, '0' an empty one, '<' and '>' the halves of a split one. */
typedef struct { char code; size_t size; ffi_type *type; int integers, floats; } fb_value;
typedef struct { ffi_cif cif; int count, is_plain; fb_value result, args[]; } fb_signature;
typedef union { Cell n[4]; float f[2]; double r[2]; long double l[2]; } fb_slot;

static ffi_type *fb_struct_type(size_t size, int align, size_t members) {
    ffi_type *type = malloc(sizeof *type);
    *type = (ffi_type){ size, align, FFI_TYPE_STRUCT, calloc(members + 2, sizeof(ffi_type *)) };
    return type;
}

static fb_value fb_scalar(char code) {
    static ffi_type *halves[] = { &ffi_type_uint64, &ffi_type_uint64, 0 }, wide = { 16, 16, FFI_TYPE_STRUCT, halves };
    static const char codes[] = "npkiuswcbtdfrlxzy", integers[] = "11111111112000000", floats[] = "00000000000110120";
    ffi_type *types[] = {
        &ffi_type_sint64, &ffi_type_pointer, &ffi_type_pointer, &ffi_type_sint32, &ffi_type_uint32,
        &ffi_type_sint16, &ffi_type_uint16, &ffi_type_sint8, &ffi_type_uint8, &ffi_type_uint8, &wide,
        &ffi_type_float, &ffi_type_double, &ffi_type_longdouble,
        &ffi_type_complex_float, &ffi_type_complex_double, &ffi_type_complex_longdouble };
    if (!code) return (fb_value){ 0, 0, &ffi_type_void };
    int at = strchr(codes, code) - codes;
    return (fb_value){ code, types[at]->size, types[at], integers[at] - '0', floats[at] - '0' };
}

static fb_value fb_parse_value(char **text) {
    if (**text != '{') return fb_scalar(*(*text)++);
    size_t size = strtoul(*text + 1, text, 10), align = strtoul(*text + 1, text, 10), offset = 0;
    char *letters = *text + 1;
    size_t count = strcspn(letters, "}");
    *text = letters + count + 1;
    if (!size) return (fb_value){ '0', 0, &ffi_type_void };
    if (count == 1 && *letters == 'l') return (fb_value){ '{', size, &ffi_type_longdouble };
    fb_value value = { '{', size, fb_struct_type(size, align, count) };
    /* A member too large for any register makes libffi pass the whole in memory. */
    if (!count) (value.type->elements[0] = fb_struct_type(128, 1, 1))->elements[0] = &ffi_type_uint8;
    for (size_t at = 0; at < count; at++) {
        fb_value member = fb_scalar(letters[at]);
        if (offset % 8 == 0) value.integers += member.integers, value.floats += member.floats;
        value.type->elements[at] = member.type, offset += member.size;
    }
    return value;
}

/* libffi before 3.4.5 spoils a float argument if an integer-and-float struct takes the last integer register. */
static int fb_must_split(fb_value value, int integers, int floats) {
#ifdef __x86_64__
    return integers == 5 && floats < 8 && value.code == '{' && value.integers == 1 && value.size > 8
        && value.type->elements[0] == &ffi_type_sint64;
#else
    return 0;
#endif
}

static fb_signature *fb_parse(char *text) {
    fb_signature *sig = calloc(1, sizeof *sig + (strlen(text) + 1) * sizeof(fb_value));
    ffi_type **types = calloc(strlen(text) + 1, sizeof *types);
    char *result = strstr(text, "--") + 2;
    sig->result = fb_parse_value(&result);
    int passed = 0, fixed = -1, floats = 0;
    /* A result that goes in memory takes an integer register for its address. */
    int integers = sig->result.type->type == FFI_TYPE_STRUCT && !sig->result.integers && !sig->result.floats;
    sig->is_plain = !sig->result.code || strchr("npkiuswcbt", sig->result.code);
    while (*text != '-') {
        if (*text == '.') { fixed = passed, text++; continue; }
        fb_value value = fb_parse_value(&text);
        int split = fb_must_split(value, integers, floats);
        if (integers + value.integers <= 6 && floats + value.floats <= 8)
            integers += value.integers, floats += value.floats;
        if (split) {
            sig->args[sig->count++] = (fb_value){ '<', 8, types[passed++] = &ffi_type_sint64 };
            value = (fb_value){ '>', value.size - 8, value.floats ? &ffi_type_double : &ffi_type_void };
        }
        if (value.type != &ffi_type_void) types[passed++] = value.type;
        sig->is_plain &= !!strchr("npkiuswcbt", value.code);
        sig->args[sig->count++] = value;
    }
    sig->is_plain &= fixed < 0 && sig->count <= 6;
    if (fixed < 0) ffi_prep_cif(&sig->cif, FFI_DEFAULT_ABI, passed, sig->result.type, types);
    else ffi_prep_cif_var(&sig->cif, FFI_DEFAULT_ABI, fixed, passed, sig->result.type, types);
    return sig;
}

/* ---- Values. */

static Cell fb_extend(char code, Cell n) {
    switch (code) {
    case 'i': return (int)n;
    case 'u': return (unsigned)n;
    case 's': return (short)n;
    case 'w': return (unsigned short)n;
    case 'c': return (signed char)n;
    case 'b': case 't': return (unsigned char)n;
    default: return n;
    }
}

/* Takes a value off the stacks, and gives the address of its C form. */
static void *fb_pop(fb_stacks *s, const fb_value *value, fb_slot *slot) {
    switch (value->code) {
    case '{': case '0': case '<': return (void *)*s->sp++;
    case '>': return memcpy(slot, (char *)*s->sp + 8, value->size);
    case 'x': slot->f[1] = *s->fp++; /* falls through */
    case 'f': slot->f[0] = *s->fp++; return slot;
    case 'z': slot->r[1] = *s->fp++; /* falls through */
    case 'r': slot->r[0] = *s->fp++; return slot;
    case 'y': slot->l[1] = *s->fp++; /* falls through */
    case 'l': slot->l[0] = *s->fp++; return slot;
    case 't': slot->n[0] = *s->sp++ != 0; return slot;
    case 'd': slot->n[1] = *s->sp++; /* falls through */
    default: slot->n[0] = fb_extend(value->code, *s->sp++); return slot;
    }
}

static void fb_push(fb_stacks *s, const fb_value *value, const void *from) {
    fb_slot slot = { { 0 } };
    if (value->code == '{' || value->code == '0') { *--s->sp = (Cell)from; return; }
    memcpy(&slot, from, value->size);
    switch (value->code) {
    case 0: break;
    case 'f': *--s->fp = slot.f[0]; break;
    case 'r': *--s->fp = slot.r[0]; break;
    case 'l': *--s->fp = slot.l[0]; break;
    case 'x': *--s->fp = slot.f[0], *--s->fp = slot.f[1]; break;
    case 'z': *--s->fp = slot.r[0], *--s->fp = slot.r[1]; break;
    case 'y': *--s->fp = slot.l[0], *--s->fp = slot.l[1]; break;
    case 'd': *--s->sp = slot.n[0], *--s->sp = slot.n[1]; break;
    default: *--s->sp = fb_extend(value->code, slot.n[0]);
    }
}

/* ---- Calls. */

/* What an imported word knows. It lives on the heap, since gforth's dictionary is small. */
typedef struct { void *address; fb_signature *sig; fb_library **libraries; char *symbol, *text; } fb_import;

static char *fb_token(const unsigned char *line, size_t length, int index) {
    const unsigned char *end = line + length, *start = line;
    for (; index-- > 0;) {
        while (line < end && *line <= ' ') line++;
        for (start = line; line < end && *line > ' ';) line++;
    }
    return strndup((const char *)start, line - start);
}

/* The two numbers say which tokens of the line, counted from 1, are the symbol and the signature. */
static fb_import *fb_declare(int symbol, int signature, const void *line, size_t length, fb_library **libraries) {
    fb_import *import = malloc(sizeof *import);
    *import = (fb_import){ 0, 0, libraries, fb_token(line, length, symbol), fb_token(line, length, signature) };
    return import;
}

/* The free ends of Forth's four stacks during the innermost call, where a callback carries on; else `rp` is 0. */
typedef struct { fb_stacks stacks; Cell *rp; char *lp; } fb_context;
static fb_context fb_caller;

static fb_signature *fb_signature_of(fb_import *import) {
    return import->sig ? import->sig : (import->sig = fb_parse(import->text));
}

static void *fb_address_of(fb_import *import) {
    if (!import->address) import->address = fb_find(*import->libraries, import->symbol);
    return import->address;
}

static void fb_call_plain(fb_stacks *s, fb_signature *sig, void *function) {
    Cell n[6] = { 0 };
    for (int at = sig->count; at--; s->sp++)
        n[at] = sig->args[at].code == 't' ? *s->sp != 0 : fb_extend(sig->args[at].code, *s->sp);
    errno = fb_errno;
    Cell result = ((Cell (*)(Cell, Cell, Cell, Cell, Cell, Cell))function)(n[0], n[1], n[2], n[3], n[4], n[5]);
    fb_errno = errno;
    if (sig->result.code) *--s->sp = fb_extend(sig->result.code, result);
}

static void fb_call_ffi(fb_stacks *s, fb_signature *sig, void *function) {
    fb_slot slots[sig->count + 1], result[sig->result.size / sizeof(fb_slot) + 1];
    void *values[sig->count + 1], **value = values + sig->cif.nargs;
    int has_buffer = sig->result.code == '{' || sig->result.code == '0';
    void *buffer = has_buffer ? (void *)*s->sp++ : 0;
    for (int at = sig->count; at--;) {
        void *address = fb_pop(s, &sig->args[at], &slots[at]);
        if (sig->args[at].type != &ffi_type_void) *--value = address;
    }
    errno = fb_errno;
    ffi_call(&sig->cif, function, result, values);
    fb_errno = errno;
    fb_push(s, &sig->result, has_buffer ? memcpy(buffer, result, sig->result.size) : result);
}

/* ( args function import rp lp -- result ) */
static void fb_call(fb_stacks *s) {
    fb_context outer = fb_caller;
    /* The margin on the return stack is for the words between RP@ and here. */
    fb_caller = (fb_context){ { s->sp - 2, s->fp - 2 }, (Cell *)s->sp[1] - 8, (char *)s->sp[0] };
    fb_signature *sig = fb_signature_of((fb_import *)s->sp[2]);
    void *function = (void *)s->sp[3];
    s->sp += 4;
    (sig->is_plain ? fb_call_plain : fb_call_ffi)(s, sig, function);
    fb_caller = outer;
}

/* ---- Callbacks. */

typedef struct fb_link { struct fb_link *next; Cell xt; char *text; fb_signature *sig; void *code; } fb_callback;
typedef struct { fb_callback *callback; void *result, **args; fb_slot joined; int has_result, is_done, fault; } fb_frame;
static fb_frame *fb_running;
static void *fb_entry, *fb_fault_entry;
static pthread_t fb_thread;

static void fb_set_entries(void *entry, void *fault_entry) {
    fb_entry = entry, fb_fault_entry = fault_entry, fb_thread = pthread_self();
}

/* ( -- args xt ) */
static void fb_arguments(fb_stacks *s) {
    fb_signature *sig = fb_running->callback->sig;
    void **arg = fb_running->args;
    for (fb_value *value = sig->args; value < sig->args + sig->count; value++) {
        void *from = value->type == &ffi_type_void ? &fb_running->joined : *arg++;
        if (value->code == '<') *--s->sp = (Cell)memcpy(&fb_running->joined, from, 8);
        else if (value->code == '>') memmove(&fb_running->joined.n[1], from, value->size);
        else fb_push(s, value, from);
    }
    if (sig->result.code == '{' || sig->result.code == '0') *--s->sp = (Cell)fb_running->result;
    *--s->sp = fb_running->callback->xt;
}

static size_t fb_result_size(const fb_value *result) {
    return result->integers && result->code != '{' && result->size < 8 ? sizeof(ffi_arg) : result->size;
}

/* ( result -- ) */
static void fb_result(fb_stacks *s) {
    fb_value *result = &fb_running->callback->sig->result;
    fb_slot slot;
    if (result->code) memmove(fb_running->result, fb_pop(s, result, &slot), fb_result_size(result));
    fb_running->has_result = 1;
}

/* A fault jumps to the innermost engine. That must be the callback's, or C's frames would be lost. */
static void *fb_run_guarded(fb_frame *frame, fb_context at) {
    Cell spare[4][64];
    int fault = _setjmp(fb_fault_target);
    if (!fault) return fb_engine(fb_entry, at.stacks.sp, at.rp, at.stacks.fp, at.lp);
    fb_running = frame, frame->fault = fault;
    return fb_engine(fb_fault_entry, spare[0] + 56, spare[1] + 56, (Float *)spare[2] + 56, (char *)(spare[3] + 56));
}

static void fb_enter(ffi_cif *cif, void *result, void **args, void *callback) {
    fb_frame frame = { callback, result, args }, *outer = fb_running;
    memset(result, 0, fb_result_size(&frame.callback->sig->result));
    if (!pthread_equal(pthread_self(), fb_thread) || !fb_caller.rp) {
        fputs("A Forth callback was not run: gforth takes one only during a C call, on its own thread.\n", stderr);
        return;
    }
    fb_context caller = fb_caller, engine = { { gforth_SP, gforth_FP }, gforth_RP, (char *)gforth_LP };
    jmp_buf outer_target;
    memcpy(outer_target, fb_fault_target, sizeof outer_target);
    fb_running = &frame, fb_errno = errno, fb_caller.rp = 0;
    Cell status = (Cell)fb_run_guarded(&frame, caller);
    if (!frame.is_done) { /* The word ran BYE. */
        if (deprep_terminal) deprep_terminal();
        exit(status);
    }
    /* A word that threw may have half filled its buffer. */
    if (!frame.has_result) memset(result, 0, fb_result_size(&frame.callback->sig->result));
    memcpy(fb_fault_target, outer_target, sizeof outer_target);
    gforth_SP = engine.stacks.sp, gforth_FP = engine.stacks.fp, gforth_RP = engine.rp, gforth_LP = (void *)engine.lp;
    fb_running = outer, fb_caller = caller, errno = fb_errno;
}

static void *fb_make_callback(Cell xt, fb_import *maker) {
    static fb_callback *buckets[4093];
    fb_callback **bucket = &buckets[(size_t)xt % 4093], *callback;
    for (callback = *bucket; callback; callback = callback->next)
        if (callback->xt == xt && !strcmp(callback->text, maker->text)) return callback->code;
    callback = malloc(sizeof *callback);
    *callback = (fb_callback){ *bucket, xt, maker->text, fb_signature_of(maker) };
    ffi_closure *closure = ffi_closure_alloc(sizeof *closure, &callback->code);
    if (!closure || ffi_prep_closure_loc(closure, &callback->sig->cif, fb_enter, callback, callback->code)) return 0;
    return (*bucket = callback)->code;
}

#define fb_call_now() FB_RUN(fb_call, FB_STACKS)
#define fb_arguments_now() FB_RUN(fb_arguments, FB_STACKS)
#define fb_result_now() FB_RUN(fb_result, FB_STACKS)
#define fb_finish() (fb_running->is_done = 1)
#define fb_fault() fb_running->fault
#define fb_last_message() fb_message
#define fb_get_errno() fb_errno
#define fb_set_errno(n) (fb_errno = (n))
