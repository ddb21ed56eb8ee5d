/* Each way in which a struct travels by value: odd sizes, mixed registers, memory, padding, and nothing at all. */
typedef struct { char a, b, c; } three;
typedef struct { double x; int n; } float_first;
typedef struct { int a, b; float x; } int_first;
typedef struct __attribute__((packed)) { char tag; int n; } crooked;
typedef struct __attribute__((aligned(16))) { long n; } padded;
typedef struct { long double x; } lone;
typedef struct { float x[2]; unsigned flag : 3; } mixed;
typedef struct { } nothing;

three three_turn(three t);
float_first float_first_add(float_first p, float_first q);
double int_first_last(float first, long a, long b, long c, long d, long e, int_first p, double last);
long spilled(long a, long b, long c, long d, long e, long f, int_first p, long g);
crooked crooked_add(int by, crooked c);
long padded_last(double first, long a, long b, long c, long d, long e, padded p);
lone lone_twice(lone l);
mixed mixed_turn(mixed m);
int around_nothing(int a, nothing n, int b);
__int128 wide_after(long a, long b, long c, long d, long e, __int128 w, long f);
long double _Complex long_turn(long double _Complex z);
typedef union { float x; int : 0; } tainted;
float tainted_less(float by, tainted t);
