#include <stdio.h>
enum { SIZE = 100000 };
static long items[SIZE];
static unsigned long seed;
static long next_random(void) { return (seed = seed * 6364136223846793005 + 1442695040888963407) >> 33; }
static void exchange(long a, long b) { long kept = items[a]; items[a] = items[b]; items[b] = kept; }
static void sift(long root, long end) {
    for (long child; (child = 2 * root + 1) < end; root = child) {
        if (child + 1 < end && items[child] < items[child + 1]) child++;
        if (items[root] >= items[child]) return;
        exchange(root, child);
    }
}
int main(void) {
    long sum = 0;
    for (int round = 0; round < 20; round++) {
        for (long i = 0; i < SIZE; i++) items[i] = next_random();
        for (long i = SIZE / 2 - 1; i >= 0; i--) sift(i, SIZE);
        for (long i = SIZE - 1; i >= 1; i--) { exchange(0, i); sift(0, i); }
        sum += items[SIZE / 2];
    }
    printf("%ld\n", sum);
}
