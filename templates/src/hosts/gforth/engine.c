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
#include <unistd.h>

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

/* Runs `work`, which pops and pushes as it likes, on gforth's stacks. */
#define FB_WITH(work, top, ftop) ({ fb_stacks s = { top, ftop }; work(&s); top = s.sp, ftop = s.fp; })
#define FB_RUN(work, stacks) FB_WITH(work, stacks)

static int fb_errno;
