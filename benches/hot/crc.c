#include <stdio.h>
enum { SIZE = 65536 };
static unsigned long table[256];
static unsigned char bytes[SIZE];
static unsigned long entry(unsigned long n) {
    for (int i = 0; i < 8; i++) n = n & 1 ? n >> 1 ^ 0xEDB88320 : n >> 1;
    return n;
}
static unsigned long crc(unsigned long sum, const unsigned char *start, long length) {
    for (const unsigned char *p = start; p != start + length; p++) sum = table[(sum ^ *p) & 255] ^ sum >> 8;
    return sum;
}
int main(void) {
    unsigned long sum = 0xFFFFFFFF;
    for (long i = 0; i < 256; i++) table[i] = entry(i);
    for (long i = 0; i < SIZE; i++) bytes[i] = i * 7;
    for (int round = 0; round < 2000; round++) sum = crc(sum, bytes, SIZE);
    printf("%lu\n", sum);
}
