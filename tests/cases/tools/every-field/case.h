#include <stdint.h>
typedef char letter;
typedef enum { READ = 1, WRITE = 2, RUN = 8 } rights;
typedef struct spot { short x, y; } Spot;
struct hidden;
typedef struct {
    const char *name;
    letter *alias, *wild;
    rights may, defaults[2];
    enum { COLD, HOT } heat : 2;
    int level : 5;
    float ratio;
    double size;
    uint64_t large;
    char label[8];
    unsigned char grid[2][2];
    Spot corners[2];
    union { int whole; char first; } both;
    void (*action)(void);
    int tail[];
} item;
int say(const char *format, ...) __attribute__((format(printf, 1, 2)));
