/* Sorts a million pseudo-random ints, and prints a checksum that depends on their order. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

enum { ITEMS = 1000000 };

static int by_value(const void *a, const void *b) {
    int32_t x = *(const int32_t *)a, y = *(const int32_t *)b;
    return (x > y) - (x < y);
}

int main(void) {
    int32_t *items = malloc(ITEMS * sizeof *items);
    uint64_t seed = 1, sum = 0;
    for (int n = 0; n < ITEMS; n++) {
        seed = seed * 6364136223846793005u + 1442695040888963407u;
        items[n] = seed >> 32;
    }
    qsort(items, ITEMS, sizeof *items, by_value);
    for (int n = 0; n < ITEMS; n++) sum = sum * 31 + items[n];
    printf("%lld\n", (long long)sum);
}
