/* ---- Signatures, such as "pi{16:8:nr}--r". */

/* Beside the signature's letters: '{' a struct, '0' an empty one, '<' and '>' the halves of a split one, '_' a
   register that is left out.
   `type` is what libffi is told, which for a struct may be less than `size`, or a pointer. */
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
    fb_value value = { '{', size, fb_struct_type(size, align, count) };
    /* The ABI treats it as the scalar, and libffi would look for it in the wrong register. */
    if (size == 16 && *letters == 'l') return value.type->type = ffi_type_longdouble.type, value;
    /* A member too large for any register makes libffi pass the whole in memory. */
    if (!count) (value.type->elements[0] = fb_struct_type(128, 1, 1))->elements[0] = &ffi_type_uint8;
    for (size_t at = 0; at < count; at++) {
        fb_value member = fb_scalar(letters[at]);
        if (offset % 8 == 0) value.integers += member.integers, value.floats += member.floats;
        value.type->elements[at] = member.type, offset += member.size;
    }
    return value;
}

/* libffi's closures take a register for eight bytes of padding, where C takes none. */
static int fb_is_half_empty(fb_value value) {
#ifdef __x86_64__
    return value.code == '{' && value.size > 8 && value.integers + value.floats == 1;
#else
    return 0;
#endif
}

/* libffi before 3.4.5 spoils a float argument if an integer-and-float struct takes the last integer register. */
static int fb_must_split(fb_value value, int integers, int floats) {
#ifdef __x86_64__
    return integers == 5 && floats < 8 && value.code == '{' && value.integers == 1 && value.floats == 1
        && value.type->elements[0] == &ffi_type_sint64;
#else
    return 0;
#endif
}

/* Arm passes a large struct by reference. libffi would give the address too little of the stack, and the struct's own
   alignment, so it is told of a pointer. */
static int fb_goes_by_address(fb_value value) {
#ifdef __aarch64__
    return value.code == '{' && value.size > 16 && (value.integers || value.type->elements[0]->type == FFI_TYPE_STRUCT);
#else
    return 0;
#endif
}

/* Counts the integer registers that `value` takes on Arm, and tells whether it leaves one out first. A value that is
   aligned to 16 bytes begins at an even one, which libffi does not know. */
static int fb_skips_register(fb_value value, int *used) {
#if defined __aarch64__ && !defined __APPLE__
    int count = value.type == &ffi_type_pointer ? 1 : value.integers ? (value.size + 7) / 8 : 0;
    int skips = count == 2 && value.type->alignment == 16 && *used < 8 && *used % 2;
    *used += skips + count;
    return skips;
#else
    return 0;
#endif
}

static fb_signature *fb_parse(char *text) {
    ffi_abi abi = FFI_DEFAULT_ABI;
#ifdef __x86_64__
    if (!strncmp(text, "ms:", 3)) abi = FFI_GNUW64, text += 3;
#endif
    fb_signature *sig = calloc(1, sizeof *sig + 2 * strlen(text) * sizeof(fb_value));
    ffi_type **types = calloc(2 * strlen(text), sizeof *types);
    char *result = strstr(text, "--") + 2;
    sig->result = fb_parse_value(&result);
    int passed = 0, fixed = -1, floats = 0, arm_integers = 0;
    /* A result that goes in memory takes an integer register for its address. */
    int integers = sig->result.type->type == FFI_TYPE_STRUCT && !sig->result.integers && !sig->result.floats;
    sig->is_plain = !sig->result.code || strchr("npkiuswcbt", sig->result.code);
    while (*text != '-') {
        if (*text == '.') { fixed = passed, text++; continue; }
        fb_value value = fb_parse_value(&text);
        int fits = integers + value.integers <= 6 && floats + value.floats <= 8;
        if (fits && fb_is_half_empty(value)) value.type->size = 8;
        int split = fb_must_split(value, integers, floats);
        if (fits) integers += value.integers, floats += value.floats;
        if (split) {
            sig->args[sig->count++] = (fb_value){ '<', 8, types[passed++] = &ffi_type_sint64 };
            value = (fb_value){ '>', value.size - 8, &ffi_type_double };
        }
        if (fb_goes_by_address(value)) value.type = &ffi_type_pointer;
        if (fb_skips_register(value, &arm_integers))
            sig->args[sig->count++] = (fb_value){ '_', 8, types[passed++] = &ffi_type_sint64 };
        if (value.type != &ffi_type_void) types[passed++] = value.type;
        sig->is_plain &= !!strchr("npkiuswcbt", value.code);
        sig->args[sig->count++] = value;
    }
    sig->is_plain &= fixed < 0 && sig->count <= 6 && abi == FFI_DEFAULT_ABI;
    if (fixed < 0) ffi_prep_cif(&sig->cif, abi, passed, sig->result.type, types);
    else ffi_prep_cif_var(&sig->cif, abi, fixed, passed, sig->result.type, types);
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
    case '_': return slot;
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
    case 0: case '_': break;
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
typedef struct { void *address; fb_signature *sig; fb_scope *scope; char *symbol, *text; } fb_import;

static char *fb_token(const unsigned char *line, size_t length, int index) {
    const unsigned char *end = line + length, *start = line;
    for (; index-- > 0;) {
        while (line < end && *line <= ' ') line++;
        for (start = line; line < end && *line > ' ';) line++;
    }
    return strndup((const char *)start, line - start);
}

/* The two numbers say which tokens of the line, counted from 1, are the symbol and the signature. */
static fb_import *fb_declare(int symbol, int signature, const void *line, size_t length, fb_scope *scope) {
    fb_import *import = malloc(sizeof *import);
    *import = (fb_import){ 0, 0, scope, fb_token(line, length, symbol), fb_token(line, length, signature) };
    return import;
}

/* The free ends of Forth's four stacks during the innermost call, where a callback carries on; else `rp` is 0. */
typedef struct { fb_stacks stacks; Cell *rp; char *lp; } fb_context;
static fb_context fb_caller;

static fb_signature *fb_signature_of(fb_import *import) {
    return import->sig ? import->sig : (import->sig = fb_parse(import->text));
}

static void *fb_address_of(fb_import *import) {
    if (!import->address) import->address = fb_find(import->scope, import->symbol);
    return import->address;
}

/* A weak symbol may be absent, but its library may not. */
#define fb_is_linked(import) ((fb_import *)(import))->scope->is_whole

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
        /* A struct may go by reference, and libffi before 3.4.5 does not always copy it. */
        if (sig->args[at].code == '{') {
            address = memcpy(__builtin_alloca(sig->args[at].size + 16), address, sig->args[at].size);
            if (sig->args[at].type == &ffi_type_pointer) slots[at].n[0] = (Cell)address, address = &slots[at];
        }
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
typedef struct { fb_callback *callback; void *result, **args; fb_slot *copies; int has_result, is_done, fault; } fb_frame;
static fb_frame *fb_running;
static void *fb_entry, *fb_fault_entry;
static pthread_t fb_thread;

static void fb_set_entries(void *entry, void *fault_entry, void *abort_text) {
    fb_abort_text = abort_text, fb_entry = entry, fb_fault_entry = fault_entry, fb_thread = pthread_self();
}

/* ( -- args xt ) */
static void fb_arguments(fb_stacks *s) {
    fb_signature *sig = fb_running->callback->sig;
    void **arg = fb_running->args;
    for (fb_value *value = sig->args; value < sig->args + sig->count; value++) {
        fb_slot *copy = &fb_running->copies[value - sig->args];
        void *from = value->type == &ffi_type_void ? copy : *arg++;
        /* Where libffi has put a small struct, it may be neither aligned nor whole. */
        if (value->code == '<' || (value->code == '{' && value->size <= 16)) *--s->sp = (Cell)memcpy(copy, from, value->type->size);
        else if (value->code == '{' && value->type == &ffi_type_pointer) *--s->sp = *(Cell *)from;
        else if (value->code == '>') memcpy(&copy[-1].n[1], from, value->size);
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
    fb_slot copies[((fb_callback *)callback)->sig->count + 1];
    fb_frame frame = { callback, result, args, copies }, *outer = fb_running;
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
#define fb_get_errno() fb_errno
#define fb_set_errno(n) (fb_errno = (n))
