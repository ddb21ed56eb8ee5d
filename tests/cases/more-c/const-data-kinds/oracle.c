#include "case.h"
#include <stdio.h>
#define N(x) printf("%lld ", (long long)(x))
int main(void) {
    puts(ping.next->name); N(pong.values[1]); puts(pong.next->name); N(*ping.values);
    N(loner.next == &loner); N(*loner.values); N(head == &pong); N(IS_HEAD(&pong)); N(ping.values == LIMIT_AT);
    N(handle(0, 5)); N(handle(1, 5)); N(slots[0]); N(*slots[1]);
    puts(colours[1]); N(colour(0) == colours[0]); puts(parity(3));
    N((long)steps & 3); N((long)line & 63); puts(line); N((long)&label & 31); puts(label.text); N((long)large & 15); N(*large);
    puts(motto); N(depths[1]); N(most); N(most);
    puts(NUMBERS[1]); N(NUMBERS[2]); puts(ORIGIN->name); puts(ORIGIN->next->name); N(DIGITS[2]); N(*ROW(1));
    puts("0 0"); /* both Forth stacks end empty */
}
