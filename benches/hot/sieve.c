#include <stdio.h>
#include <string.h>
enum { SIZE = 500000 };
static char flags[SIZE];
static void strike(long prime) { for (long i = prime * prime; i < SIZE; i += prime) flags[i] = 0; }
static long primes(void) {
    long count = 0;
    memset(flags, 1, SIZE);
    for (long i = 2; i < SIZE; i++) if (flags[i]) { count++; strike(i); }
    return count;
}
int main(void) {
    long sum = 0;
    for (int i = 0; i < 150; i++) sum += primes();
    printf("%ld\n", sum);
}
