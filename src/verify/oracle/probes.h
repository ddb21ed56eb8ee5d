/* What the statements under test use. It follows the user's headers, so every name here is a reserved one. */

extern long long fb__cells[256];
extern double fb__floats[256];
extern char *fb__base;
/* The function under test; for a callback's statement, none until Forth runs it. */
extern void *fb__function;

void fb__give(long long);
void fb__give_float(double);
void fb__give_text(const volatile void *, int);
void fb__copy(void *, const volatile void *, unsigned);
void fb__unknown(void);

#define fb__give_complex(fb__z) \
    { double _Complex fb__y = (fb__z); fb__give_float(__real__ fb__y); fb__give_float(__imag__ fb__y); }
#define fb__give_wide(fb__w) { __int128 fb__y = (fb__w); fb__give(fb__y); fb__give(fb__y >> 64); }
#define fb__keep_record(fb__to, fb__r) { __auto_type fb__y = (fb__r); fb__copy(fb__to, &fb__y, sizeof fb__y); }
#define fb__take_wide(fb__n) \
    ((__int128)((unsigned __int128)fb__cells[fb__n + 1] << 64 | (unsigned long long)fb__cells[fb__n]))
/* A value in the window. */
#define fb__at(fb__type, fb__offset) (*(fb__type *)(fb__base + fb__offset))

/* What the recorders use, from stand_ins/log.c. */
void fb__called(void);
void fb__record_number(long long);
void fb__record_cell(long long);
void fb__record_float(double);
void fb__record_bytes(const volatile void *, const char *, unsigned long);
void fb__record_extras(__builtin_va_list);
long long fb__answer(void), fb__answer_of_size(int), fb__answer_bool(void);
void *fb__answer_pointer(void);
double fb__answer_float(void);
void fb__answer_bytes(volatile void *, unsigned long);
int *fb__do___errno_location(void);

#define fb__record_rest(fb__last) \
    { __builtin_va_list fb__v; __builtin_va_start(fb__v, fb__last); fb__record_extras(fb__v); __builtin_va_end(fb__v); }

/* gcc has types of its own where glibc gives clang the usual ones. */
#if defined __FLT64X_MANT_DIG__ && !defined __clang__
#define fb__float32 _Float32
#define fb__float64 _Float64
#define fb__float32x _Float32x
#define fb__float64x _Float64x
#else
#define fb__float32 float
#define fb__float64 double
#define fb__float32x double
#define fb__float64x long double
#endif
