/* ---- Libraries. Those of one file are loaded as a C program's are, by giving the loader a program to load: a shared
   object with no code, which needs what was preloaded, the libraries in their order, libm, gforth itself (for the
   live copy of `stdout` and its like) and libc. That list is then where they, and `dlsym`, look first. */

enum { FB_FOLDER, FB_LIBRARY, FB_VERSIONS };
typedef struct fb_line { struct fb_line *next; int kind; char text[]; } fb_line;
/* `program` has the libraries that could be loaded, and `failure` tells why another could not. */
typedef struct { fb_line *lines; void *program; int is_whole; char failure[200]; } fb_scope;

static unsigned char fb_message[256], **fb_abort_text; /* a counted string, and where THROW looks for one */

static fb_scope *fb_new_scope(void) { return calloc(1, sizeof(fb_scope)); }

static void fb_add_line(const char *text, size_t length, int kind, fb_scope *scope) {
    fb_line **end = &scope->lines;
    while (*end) end = &(*end)->next;
    *end = calloc(1, sizeof **end + length + 1);
    (*end)->kind = kind, memcpy((*end)->text, text, length);
    scope->program = 0, scope->is_whole = 0;
}

static void fb_note_missing(const char *symbol, const char *cause) {
    snprintf((char *)fb_message + 1, 255, "The C symbol %s was not found: %s", symbol,
             *cause ? cause : "name its library with -l or --pkg");
    fb_message[0] = strlen((char *)fb_message + 1);
    *fb_abort_text = fb_message;
}

/* What a shim calls in place of a function that no library has. It leaves C as a fault does. */
static void fb_throw_missing(const char *symbol) { fb_note_missing(symbol, ""), longjmp(fb_fault_target, -2); }

#ifdef __GLIBC__
#include <link.h>
#include <sys/stat.h>
/* Under names of their own, since the headers declare them only for _GNU_SOURCE. */
extern void *fb_dlvsym(void *, const char *, const char *) __asm__("dlvsym");
extern int fb_dladdr1(const void *, void *info[4], struct link_map **, int) __asm__("dladdr1");
extern int fb_memfd_create(const char *, unsigned) __asm__("memfd_create");
extern const Elf64_Ehdr __ehdr_start __attribute__((visibility("hidden")));

static const char *fb_file_of(const struct link_map *map) { return strrchr(map->l_name, '/') ?: "/"; }

/* The loader lists gforth, the kernel's page, what was preloaded, and then what gforth needs. */
static int fb_is_preloaded(const struct link_map *map) {
    const struct link_map *gforth = _r_debug.r_map, *at = gforth->l_next;
    while (at && at != map && strcmp(fb_file_of(at), "/libc.so.6")) at = at->l_next;
    if (!map || at != map || !strchr(map->l_name, '/')) return 0;
    Elf64_Addr strings = 0;
    for (Elf64_Dyn *entry = gforth->l_ld; entry->d_tag; entry++)
        if (entry->d_tag == DT_STRTAB) strings = entry->d_un.d_ptr;
    if (strings < gforth->l_addr) strings += gforth->l_addr;
    for (Elf64_Dyn *entry = gforth->l_ld; entry->d_tag; entry++)
        if (entry->d_tag == DT_NEEDED && !strcmp((char *)strings + entry->d_un.d_val, fb_file_of(map) + 1)) return 0;
    return 1;
}

/* The loader knows an object by its path, and a descriptor's number comes again. So the path spells the file's
   number too, in steps that lead nowhere. Without /proc the file is a temporary one. */
static void *fb_load_image(const void *image, size_t size) {
    char path[200] = "/proc/";
    struct stat status;
    int file = readlink("/proc/self", path + 6, 20) > 0 ? fb_memfd_create("forthbind", 1) : -1, is_on_disk = file < 0;
    if (is_on_disk) file = mkstemp(strcpy(path, "/tmp/forthbind-XXXXXX"));
    if (write(file, image, size) == (ssize_t)size && !is_on_disk && !fstat(file, &status)) {
        for (; status.st_ino; status.st_ino /= 2) strcat(path, status.st_ino % 2 ? "/." : "//");
        sprintf(path + strlen(path), "/fd/%d", file);
    }
    /* A sanitizer's run-time library ends the process at RTLD_DEEPBIND. */
    void *program = dlopen(path, RTLD_LAZY | RTLD_GLOBAL | (dlsym(0, "__sanitizer_set_report_path") ? 0 : RTLD_DEEPBIND));
    if (is_on_disk) unlink(path);
    close(file);
    return program;
}

typedef struct { Elf64_Ehdr header; Elf64_Phdr segments[3]; Elf64_Sym nothing; Elf64_Dyn dynamic[1024]; char strings[1 << 17]; } fb_image;

/* `ends` counts the entries and the bytes of their strings. What finds no room is later reported as missing. */
static void fb_add_entry(fb_image *image, size_t ends[2], int tag, const char *text) {
    if (ends[0] + 2 > sizeof image->dynamic / sizeof(Elf64_Dyn) || ends[1] + strlen(text) >= sizeof image->strings) return;
    image->dynamic[ends[0]++] = (Elf64_Dyn){ tag, { ends[1] } };
    ends[1] = stpcpy(image->strings + ends[1], text) + 1 - image->strings;
}

/* Loads the libraries in `paths` that are not 0. */
static void *fb_load(char **paths, int count, const char *folders) {
    fb_image *image = calloc(1, sizeof *image);
    size_t ends[2] = { 3, 1 }, dynamic = (char *)image->dynamic - (char *)image, strings = image->strings - (char *)image;
    for (struct link_map *map = _r_debug.r_map; map; map = map->l_next)
        if (fb_is_preloaded(map)) fb_add_entry(image, ends, DT_NEEDED, map->l_name);
    for (int at = 0; at < count + 2; at++) {
        const char *path = at < count ? paths[at] : at == count ? "libm.so.6" : "libc.so.6";
        if (path && !strcmp(path, "libc.so.6")) fb_add_entry(image, ends, DT_NEEDED, ""); /* the loader's name for gforth */
        if (path) fb_add_entry(image, ends, DT_NEEDED, path);
    }
    if (*folders) fb_add_entry(image, ends, DT_RPATH, folders + 1);
    size_t size = strings + ends[1];
    image->dynamic[0] = (Elf64_Dyn){ DT_SYMTAB, { dynamic - sizeof image->nothing } };
    image->dynamic[1] = (Elf64_Dyn){ DT_STRTAB, { strings } }, image->dynamic[2] = (Elf64_Dyn){ DT_STRSZ, { ends[1] } };
    image->header = __ehdr_start;
    image->header.e_entry = image->header.e_shoff = image->header.e_shnum = image->header.e_shstrndx = 0;
    image->header.e_phoff = sizeof image->header, image->header.e_phnum = 3;
    image->segments[0] = (Elf64_Phdr){ PT_LOAD, PF_R | PF_W, 0, 0, 0, size, size, 1 << 16 };
    image->segments[1] = (Elf64_Phdr){ PT_DYNAMIC, PF_R | PF_W, dynamic, dynamic, dynamic, strings - dynamic, strings - dynamic, 8 };
    image->segments[2] = (Elf64_Phdr){ PT_GNU_STACK, PF_R | PF_W };
    void *program = fb_load_image(image, size);
    free(image);
    return program;
}

static void *fb_symbol(void *program, const char *name, const char *version, int is_exact) {
    void *plain = dlsym(program, name), *info[4];
    struct link_map *map = 0;
    if (plain) fb_dladdr1(plain, info, &map, 2 /* RTLD_DL_LINKMAP */);
    /* gforth exports names of its own, such as `compare`, which are no part of C. */
    if (map == _r_debug.r_map && !dlsym(dlopen("libc.so.6", RTLD_LAZY), name)) return 0;
    /* A program takes a definition with no version for any; `dlvsym` would pass over it. */
    if (!version || fb_is_preloaded(map)) return plain;
    return fb_dlvsym(program, name, version) ?: is_exact ? 0 : plain;
}
#else
/* Another C library's loader is left to its own rule. */
static void *fb_load(char **paths, int count, const char *folders) {
    while (count--)
        if (paths[count] && !dlopen(paths[count], RTLD_LAZY | RTLD_GLOBAL)) return 0;
    return dlopen(0, RTLD_LAZY);
}
static void *fb_symbol(void *program, const char *name, const char *version, int is_exact) { return dlsym(program, name); }
#endif

static char *fb_joined(const char *first, char between, const char *second) {
    char *joined = malloc(strlen(first) + strlen(second) + 2);
    sprintf(joined, "%s%c%s", first, between, second);
    return joined;
}

static char *fb_path_of(const char *library, const fb_line *line) {
    for (; line && !strchr(library, '/'); line = line->next) {
        char *path = fb_joined(line->text, '/', library);
        if (line->kind == FB_FOLDER && !access(path, F_OK)) return path;
        free(path);
    }
    return strdup(library);
}

/* A failure is not remembered: a library may be built while the program runs. */
static void fb_load_scope(fb_scope *scope) {
    int count = 0;
    for (fb_line *line = scope->lines; line; line = line->next) count += line->kind == FB_LIBRARY;
    char *paths[count + 1], **path = paths, *folders = strdup(""), *shorter;
    for (fb_line *line = scope->lines; line; line = line->next) {
        if (line->kind == FB_LIBRARY) *path++ = fb_path_of(line->text, scope->lines);
        if (line->kind == FB_FOLDER && !strchr(line->text, ':')) folders = fb_joined(shorter = folders, ':', line->text), free(shorter);
    }
    void *whole = fb_load(paths, count, folders);
    if (whole) scope->program = whole, scope->is_whole = 1, *scope->failure = 0;
    if (!scope->program) {
        /* From the last, since a library may rely on those after it. */
        for (int at = count; at--;) {
            if (fb_load(paths + at, count - at, folders)) continue;
            snprintf(scope->failure, sizeof scope->failure, "%s", dlerror());
            free(paths[at]), paths[at] = 0;
        }
        scope->program = fb_load(paths, count, folders);
    }
    void (*guard_shim)(void (*)(const char *)) = scope->program ? dlsym(scope->program, "forthbind_call_when_missing") : 0;
    if (guard_shim) guard_shim(fb_throw_missing);
    while (count--) free(paths[count]);
    free(folders);
}

/* A line of versions is one version, and then its symbols. The caller frees the answer. */
static char *fb_version_of(const char *symbol, const fb_line *line) {
    for (size_t size = strlen(symbol); line; line = line->next)
        for (const char *at = line->text; line->kind == FB_VERSIONS && *at && (at = strstr(at + 1, symbol));)
            if (at[-1] == ' ' && (unsigned char)at[size] <= ' ') return strndup(line->text, strcspn(line->text, " "));
    return 0;
}

/* glibc links these into each program, and exports none of them. */
static void *fb_linked_statically(const char *symbol) {
#ifdef __GLIBC__
    if (!strcmp(symbol, "atexit")) return (void *)atexit;
    if (!strcmp(symbol, "at_quick_exit")) return (void *)at_quick_exit;
    if (!strcmp(symbol, "pthread_atfork")) return (void *)pthread_atfork;
#endif
    return 0;
}

/* Gives 0, with a message for THROW, if no library has the symbol. */
static void *fb_find(fb_scope *scope, const char *symbol) {
    if (!scope->is_whole) fb_load_scope(scope);
    const char *mark = strrchr(symbol, '@');
    char *name = strndup(symbol, strcspn(symbol, "@")), *version = mark ? strdup(mark + 1) : fb_version_of(symbol, scope->lines);
    void *address = (scope->program ? fb_symbol(scope->program, name, version, !!mark) : 0) ?: fb_linked_statically(symbol);
    free(name), free(version), dlerror();
    if (!address) fb_note_missing(symbol, scope->failure);
    return address;
}
