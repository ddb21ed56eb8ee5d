/* C that treats callbacks badly, and that is treated badly. */
#include <errno.h>
#include <pthread.h>
#include <setjmp.h>
#include <stdlib.h>

typedef long (*hook)(long);

long sum_of(hook call, long count) {
    long sum = 0;
    for (long n = 0; n < count; n++) sum += call(n);
    return sum;
}

struct job { hook call; long count, sum; };

static void *work(void *argument) {
    struct job *job = argument;
    job->sum = sum_of(job->call, job->count);
    return 0;
}

long sum_on_threads(hook call, int threads, long count) {
    pthread_t ids[16];
    struct job jobs[16];
    long sum = 0;
    for (int n = 0; n < threads; n++) {
        jobs[n] = (struct job){ call, count, 0 };
        pthread_create(&ids[n], 0, work, &jobs[n]);
    }
    for (int n = 0; n < threads; n++) {
        pthread_join(ids[n], 0);
        sum += jobs[n].sum;
    }
    return sum;
}

static jmp_buf *landing;

void bail_out(void) { longjmp(*landing, 1); }

/* Counts the calls that bailed out. */
long protect(hook call, long count) {
    jmp_buf here, *outer = landing;
    volatile long bailed = 0;
    for (volatile long n = 0; n < count; n++) {
        landing = &here;
        if (setjmp(here)) bailed++; else call(n);
    }
    landing = outer;
    return bailed;
}

_Thread_local long own_count;

void set_errno(int value) { errno = value; }
int read_byte(const volatile char *address) { return *address; }
int quotient(int a, int b) { return a / b; }
void give_up(void) { abort(); }
void spin(void) { for (volatile int forever = 1; forever;) {} }

struct pair { long whole; double part; };
struct triple { long a, b, c; };

double with_records(struct triple (*call)(struct pair, long double)) {
    struct triple result = call((struct pair){ 3, 0.5 }, 4);
    return result.a * 100 + result.b * 10 + result.c;
}

long with_many(long (*call)(int, int, int, int, int, int, signed char, float)) { return call(1, 2, 3, 4, 5, 6, -7, 8); }
