#include "case.h"
static void show(long n) { printf("%ld ", n); }
static void show_ratio(ratio r) { show(r.num); show(r.den); }
int main(void) {
    struct list node = { 0 };
    struct shape sh;
    ratio q = RATIO(3, 4);
    volatile long ten = 10;
    digest d;
    show_ratio(THOUSANDTH); show_ratio(q); show(TOTAL(q)); show_ratio(flipped(q)); show_ratio(q);
    flip_into(q, &q); show_ratio(q);
    PUSH(&node, 40); BOTH(&node);
    show(SECOND_OF(&node)); show(node.items[0]); show(LARGER(3, 9)); show(OR_ELSE(0, 5)); show(OR_ELSE(4, 5));
    show(HALF(3) * 1000); show(ROOT(2.25, 3) * 1000); show(IS_ODD_FLOAT(INFINITY)); show(IS_ODD_FLOAT(1.0));
    show(ITEMS_AT); show(OLD_OFFSET); show(SWAPPED(0x11223344)); show(LIKELY_BIG(ten)); show(KIND);
    show(WIDE[1]); show(WIDE[2]); show(WITH_ZERO[2]); printf("%s ", GREETING); show(BIAS);
    long failure = FAIL_WITH(33), cause = errno;
    show(failure); show(cause);
    show(through_pointer(1)); show(shape_sum(4)); show(nested_designators(7)); show(factorial(10));
    memset(d, 9, sizeof d);
    show(last_byte(d)); show(distance(&node)); show(measured(&node, -6)); show(bits_of(1.5f));
    show(greeting_length()); show(chained(&sh));
    show(from_tables(2)); show(PRIMES[5]); show(UNIT.lit);
    puts("0 0");
}
