#include <stdint.h>

#define MAX_BOUNCES 3

struct particle {
    double height, speed;
    uint8_t bounces;
    unsigned resting : 1;
};
