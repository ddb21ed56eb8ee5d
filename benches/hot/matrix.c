#include <stdio.h>
enum { SIZE = 200 };
static long a[SIZE][SIZE], b[SIZE][SIZE], c[SIZE][SIZE];
static long inner(long row, long column) {
    long sum = 0;
    for (long i = 0; i < SIZE; i++) sum += a[row][i] * b[i][column];
    return sum;
}
int main(void) {
    long trace = 0;
    for (long j = 0; j < SIZE; j++) for (long i = 0; i < SIZE; i++) a[j][i] = i + j, b[j][i] = i ^ j;
    for (int round = 0; round < 50; round++)
        for (long j = 0; j < SIZE; j++) for (long i = 0; i < SIZE; i++) c[j][i] += inner(j, i);
    for (long i = 0; i < SIZE; i++) trace += c[i][i];
    printf("%ld\n", trace);
}
