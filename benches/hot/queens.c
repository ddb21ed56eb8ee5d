#include <stdio.h>
enum { SIZE = 12 };
static char columns[SIZE], rising[2 * SIZE], falling[2 * SIZE];
static int is_taken(long row, long column) { return columns[column] | rising[row + column] | falling[row - column + SIZE]; }
static void mark(char flag, long row, long column) {
    columns[column] = rising[row + column] = falling[row - column + SIZE] = flag;
}
static long ways(long row) {
    if (row == SIZE) return 1;
    long sum = 0;
    for (long i = 0; i < SIZE; i++)
        if (!is_taken(row, i)) { mark(1, row, i); sum += ways(row + 1); mark(0, row, i); }
    return sum;
}
int main(void) { printf("%ld\n", ways(0) + ways(0) + ways(0)); }
