/* C gets a struct of zeros from a callback that throws, whatever it had stored. */
typedef struct { long low, mid, high; } triple;
typedef triple (*maker)(void);
void take(maker make);
extern long taken;
