#include <stdio.h>
unsigned char program[] = {0, 1, 2, 3, 1, 4, 5};
static long run(long rounds) {
    for (unsigned long a = 0, b = 1, pc = 0;;) {
        switch (program[pc++]) {
        case 0: a += b; break;
        case 1: b = b * 3 + 1; break;
        case 2: a ^= b; break;
        case 3: b += a >> 5; break;
        case 4: if (--rounds) pc = 0; break;
        case 5: return a;
        }
    }
}
int main(void) { printf("%ld\n", run(30000000)); }
