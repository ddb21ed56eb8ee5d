/* Preloaded into every process of the emulated tests, of either machine: it starts Arm programs under qemu.
   The kernel's binfmt_misc does the same, but it needs root and changes the whole system. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <elf.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define ORIGINAL(function) ((__typeof__(function) *)dlsym(RTLD_NEXT, #function))

static int is_for_arm(const char *path) {
    Elf64_Ehdr header = { 0 };
    int file = strchr(path, '/') ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    if (file < 0) return 0;
    int is_elf = read(file, &header, sizeof header) == sizeof header && !memcmp(header.e_ident, ELFMAG, SELFMAG);
    close(file);
    return is_elf && header.e_machine == EM_AARCH64;
}

/* Replaces a program and its arguments with the emulator's. The program is about to be started, so nothing is freed. */
static void emulate(const char **path, char *const **arguments) {
    if (!is_for_arm(*path)) return;
    size_t count = 0;
    while ((*arguments)[count]) count++;
    /* The real path, since /proc/self/exe would then be the emulator. */
    char *first[] = { QEMU, "-L", ARM_ROOT, "-0", (*arguments)[0], realpath(*path, 0) };
    char **all = malloc(sizeof first + count * sizeof *all);
    memcpy(mempcpy(all, first, sizeof first), *arguments + 1, count * sizeof *all);
    *path = QEMU;
    *arguments = all;
}

int execve(const char *path, char *const arguments[], char *const environment[]) {
    emulate(&path, &arguments);
    return ORIGINAL(execve)(path, arguments, environment);
}

int execvp(const char *path, char *const arguments[]) {
    emulate(&path, &arguments);
    return ORIGINAL(execvp)(path, arguments);
}

int posix_spawnp(pid_t *child, const char *path, const posix_spawn_file_actions_t *actions,
                 const posix_spawnattr_t *attributes, char *const arguments[], char *const environment[]) {
    emulate(&path, &arguments);
    return ORIGINAL(posix_spawnp)(child, path, actions, attributes, arguments, environment);
}
