/* Puts the stand-ins in place in a Forth. This library is preloaded, and answers for the dynamic loader:

       dlopen           gives a handle, opens nothing, and notes the names in the file $FB__LIBRARY_LOG
       dlsym, dlvsym    give the stand-in of that name, or one that ends the trial

   So whatever order a Forth searches in, and whichever version it asks for, it gets no real function.
   The Forth's own needs pass: all that it asks for until the bindings have loaded, but for the stand-ins' names;
   and afterwards its shim, $FB__SHIM, and the symbols that hold one of the words in $FB__OWN_SYMBOLS. */

#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>
#include <unistd.h>

#include "stand_ins.h"

/* The watch on a word that never returns, in tenths of a second. Once one is found, the rest need less proof. */
enum { FIRST_PATIENCE = 20, LATER_PATIENCE = 5 };

/* Forth sets it to 1 once the bindings have loaded, and again for each trial. The watch counts it up. */
#define pulse (*(volatile char *)FB__PULSE)
#define has_loaded (pulse != 0)

/* None in the C program, and in any that the Forth starts. */
static const char *library_log;
static const char *shim, *own_symbols, *last_stranger;
static struct fb__stand_in **by_name;
static int is_opening_shim;

/* ---- The real loader. Its functions cannot be asked for by name, so they are looked up in their library's table. */

static void *find_in(const struct link_map *object, const char *name) {
    const Elf32_Word *table = NULL;
    const ElfW(Sym) *symbols = NULL;
    const char *names = NULL;
    for (const ElfW(Dyn) *entry = object->l_ld; entry->d_tag != DT_NULL; entry++) {
        if (entry->d_tag == DT_GNU_HASH) table = (const void *)entry->d_un.d_ptr;
        if (entry->d_tag == DT_SYMTAB) symbols = (const void *)entry->d_un.d_ptr;
        if (entry->d_tag == DT_STRTAB) names = (const void *)entry->d_un.d_ptr;
    }
    if (!table) return NULL;
    Elf32_Word hash = 5381, bucket_count = table[0], first_hashed = table[1], filter_size = table[2];
    for (const char *letter = name; *letter; letter++) hash = hash * 33 + *letter;
    const Elf32_Word *buckets = (const void *)((const ElfW(Addr) *)(table + 4) + filter_size);
    for (Elf32_Word index = buckets[hash % bucket_count]; index; index++) {
        if (!strcmp(names + symbols[index].st_name, name)) return (char *)object->l_addr + symbols[index].st_value;
        if (buckets[bucket_count + index - first_hashed] & 1) break;
    }
    return NULL;
}

static struct link_map *object_at(const void *address) {
    Dl_info ignored;
    struct link_map *object = NULL;
    dladdr1(address, &ignored, (void **)&object, RTLD_DL_LINKMAP);
    return object;
}

/* They are where `dladdr` is. */
#define REAL(function) ((__typeof__(&function))find_in(object_at(dladdr), #function))

/* ---- Its stand-ins. */

static int compare_rows(const void *a, const void *b) {
    return strcmp((*(struct fb__stand_in *const *)a)->name, (*(struct fb__stand_in *const *)b)->name);
}

/* These are found in no other way, so a Forth that did not ask `dlsym` would stop before it tried any word. */
static void *find_control(const char *name) {
    if (!strcmp(name, "verify_expect")) return fb__expect;
    if (!strcmp(name, "verify_lend")) return fb__lend;
    if (!strcmp(name, "verify_finish")) return fb__finish;
    if (!strcmp(name, "verify_call_back")) return fb__call_back;
    return NULL;
}

static int is_own_symbol(const char *name) {
    for (const char *word = own_symbols; *word; word += strspn(word, " ")) {
        size_t size = strcspn(word, " ");
        if (memmem(name, strlen(name), word, size)) return 1;
        word += size;
    }
    return 0;
}

static void stranger(void) { fb__stranger(last_stranger); }

/* Gives none if the real loader is to answer. */
static void *find_stand_in(const char *name) {
    if (!library_log || is_opening_shim) return NULL;
    char *plain = strndup(name, strcspn(name, "@"));
    struct fb__stand_in wanted = { plain }, *key = &wanted;
    struct fb__stand_in **row = bsearch(&key, by_name, fb__stand_in_count, sizeof *by_name, compare_rows);
    free(plain);
    void *found = row ? (*row)->address : find_control(name);
    if (found || !has_loaded || is_own_symbol(name)) return found;
    last_stranger = strdup(name);
    return stranger;
}

void *dlsym(void *handle, const char *name) { return find_stand_in(name) ?: REAL(dlsym)(handle, name); }

void *dlvsym(void *handle, const char *name, const char *version) {
    return find_stand_in(name) ?: REAL(dlvsym)(handle, name, version);
}

/* Gives the shim if it is this library; any other is only noted. */
static void *open_one(const char *path) {
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    if (!strcmp(name, shim)) {
        is_opening_shim = 1;
        void *handle = REAL(dlopen)(path, RTLD_LAZY | RTLD_GLOBAL);
        is_opening_shim = 0;
        return handle;
    }
    FILE *log = fopen(library_log, "a");
    if (log) fprintf(log, "%s\n", name), fclose(log);
    return NULL;
}

/* A Forth opens a file's libraries together, as the needs of a shared object whose offsets are its addresses. */
static void *open_needs(const char *path) {
    int file = open(path, O_RDONLY);
    off_t size = lseek(file, 0, SEEK_END);
    const char *image = mmap(NULL, size, PROT_READ, MAP_PRIVATE, file, 0), *names = NULL;
    const ElfW(Phdr) *segment = (const void *)(image + sizeof(ElfW(Ehdr)));
    void *handle = NULL;
    while (segment->p_type != PT_DYNAMIC) segment++;
    for (const ElfW(Dyn) *entry = (const void *)(image + segment->p_offset); entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == DT_STRTAB) names = image + entry->d_un.d_ptr;
    for (const ElfW(Dyn) *entry = (const void *)(image + segment->p_offset); entry->d_tag != DT_NULL; entry++)
        if (entry->d_tag == DT_NEEDED && names[entry->d_un.d_val]) handle = open_one(names + entry->d_un.d_val) ?: handle;
    munmap((void *)image, size), close(file);
    return handle;
}

void *dlopen(const char *path, int flags) {
    if (!library_log || !has_loaded || !path || is_opening_shim) return REAL(dlopen)(path, flags);
    void *handle = strncmp(path, "/proc/", 6) ? open_one(path) : open_needs(path);
    return handle ?: REAL(dlopen)(object_at(fb__stand_ins)->l_name, RTLD_LAZY);
}

/* ---- Starting. */

static void watch(int signal_number) {
    static int patience = FIRST_PATIENCE;
    if (!has_loaded || ++pulse <= patience) return;
    pulse = 1, patience = LATER_PATIENCE;
    fb__end(";?");
}

/* gforth takes the signals of the usual timers for itself, and qemu-user cannot deliver the last few. */
static void start_watch(void) {
    static const struct itimerspec tenths = { { .tv_nsec = 100000000 }, { .tv_nsec = 100000000 } };
    struct sigevent tick = { .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGRTMAX - 8 };
    timer_t timer;
    sigaction(tick.sigev_signo, &(struct sigaction){ .sa_handler = watch, .sa_flags = SA_NODEFER | SA_RESTART }, NULL);
    timer_create(CLOCK_PROCESS_CPUTIME_ID, &tick, &timer);
    timer_settime(timer, 0, &tenths, NULL);
}

static __attribute__((constructor)) void start(void) {
    if (!getenv("FB__LIBRARY_LOG")) return;
    by_name = malloc(fb__stand_in_count * sizeof *by_name);
    for (int row = 0; row < fb__stand_in_count; row++) by_name[row] = &fb__stand_ins[row];
    qsort(by_name, fb__stand_in_count, sizeof *by_name, compare_rows);
    shim = getenv("FB__SHIM"), own_symbols = getenv("FB__OWN_SYMBOLS");
    library_log = strdup(getenv("FB__LIBRARY_LOG"));
    unsetenv("FB__LIBRARY_LOG");

    start_watch();
}
