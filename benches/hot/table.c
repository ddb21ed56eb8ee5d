#include <stdio.h>
enum { SIZE = 65536 };
static struct slot { long key, count; } slots[SIZE];
static struct slot *slot_of(long key) {
    unsigned long n = key * 0x9E3779B97F4A7C15 >> 48;
    while (slots[n % SIZE].key && slots[n % SIZE].key != key) n++;
    return &slots[n % SIZE];
}
static long tally(long key) {
    struct slot *slot = slot_of(key);
    slot->key = key;
    return ++slot->count;
}
int main(void) {
    long sum = 0;
    for (long i = 0; i < 40000000; i++) sum += tally(i * i % 80021 + 1);
    printf("%ld\n", sum);
}
