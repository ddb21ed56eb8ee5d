#include <stdio.h>
static long steps(long n) {
    long count = 0;
    for (; n != 1; count++) n = n & 1 ? 3 * n + 1 : n >> 1;
    return count;
}
int main(void) {
    long longest = 0;
    for (long i = 1; i < 1000000; i++) { long count = steps(i); if (count > longest) longest = count; }
    printf("%ld\n", longest);
}
