/* What the statements under test use. It follows the user's headers, so every name here is a reserved one. */

extern long long fb__cells[64];
extern double fb__floats[64];
extern char *fb__base;

void fb__give(long long);
void fb__give_float(double);
void fb__give_text(const volatile void *, int);
void fb__copy(void *, const volatile void *, unsigned);
void *fb__symbol(const char *);
void fb__unknown(void);

#define fb__give_complex(fb__z) \
    { double _Complex fb__y = (fb__z); fb__give_float(__real__ fb__y); fb__give_float(__imag__ fb__y); }
#define fb__give_wide(fb__w) { __int128 fb__y = (fb__w); fb__give(fb__y); fb__give(fb__y >> 64); }
#define fb__take_wide(fb__n) \
    ((__int128)((unsigned __int128)fb__cells[fb__n + 1] << 64 | (unsigned long long)fb__cells[fb__n]))
