#include <stdio.h>
enum { SIZE = 4000 };
static char first[SIZE], second[SIZE];
static long row[SIZE + 1];
static long min(long a, long b) { return a < b ? a : b; }
static void next_row(char letter, long n) {
    long diagonal = row[0];
    row[0] = n;
    for (long i = 0; i < SIZE; i++) {
        long best = min(diagonal + (second[i] != letter), row[i] + 1);
        diagonal = row[i + 1];
        row[i + 1] = min(best, diagonal + 1);
    }
}
static long distance(void) {
    for (long i = 0; i <= SIZE; i++) row[i] = i;
    for (long i = 0; i < SIZE; i++) next_row(first[i], i + 1);
    return row[SIZE];
}
int main(void) {
    long sum = 0;
    for (long i = 0; i < SIZE; i++) first[i] = i * i % 23, second[i] = i * 7 % 19;
    for (int round = 0; round < 10; round++) sum += distance();
    printf("%ld\n", sum);
}
