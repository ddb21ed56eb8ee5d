#include <stdio.h>
enum { SIZE = 600 };
static long steps(double x0, double y0) {
    double x = 0, y = 0;
    for (long i = 0; i < 1000; i++) {
        if (x * x + y * y > 4) return i;
        double next = x * x - y * y + x0;
        y = 2 * x * y + y0;
        x = next;
    }
    return 1000;
}
static double scaled(long n) { return n * 3.0 / SIZE; }
int main(void) {
    long sum = 0;
    for (long j = 0; j < SIZE; j++) for (long i = 0; i < SIZE; i++) sum += steps(scaled(i) - 2, scaled(j) - 1.5);
    printf("%ld\n", sum);
}
