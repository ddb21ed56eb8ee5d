/* Fields that are no plain cell. A long double is rounded to the nearest double, as C converts it. */
struct wide {
    long double exact;
    __int128 huge;
    float _Complex turn;
    unsigned __int128 low : 5, long_bits : 100;
    __int128 short_bits : 9;
};
extern const struct wide samples[8];
double exact_of(const struct wide *w);
long high_of(const struct wide *w);
