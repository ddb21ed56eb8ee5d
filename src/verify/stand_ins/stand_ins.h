/* What the stand-ins' C files share with each other and with the driver. */

/* A row of the table in stubs.S. A variable has only a name and an address. */
struct fb__stand_in {
    const char *name;
    void *address;
    void (*recorder)(void);     /* where a function's stub jumps */
    long traits;                /* of a function that a macro calls */
};

enum { NEVER_RETURNS = 1, PURE = 2 };

extern struct fb__stand_in fb__stand_ins[];
extern const int fb__stand_in_count, fb__pointer_count;
/* The row of the stub that was entered last. */
extern int fb__callee;
/* One for each signature. */
extern void (*const fb__recorders[])(void);

/* Both sides frame a trial with these. */
void fb__expect(long long subject, long long recorder, unsigned long long extras, long long answer);
void fb__lend(char *variable, long long size, char *bytes, long long count);
const char *fb__finish(void);

/* Runs a statement that calls `callback`. */
void fb__call_back(void *callback, long long statement);
/* Ends the trial, as a call of a function that the headers do not give. */
void fb__stranger(const char *name);
/* Ends the trial by a fault, which both sides survive, and says why in the log. */
void fb__end(const char *mark);
/* Whether the trial was ended by a function that never returns. */
int fb__has_ended(void);
