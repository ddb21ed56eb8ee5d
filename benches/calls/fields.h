#include <stdint.h>

/* Stored big-endian. */
struct sample {
    int32_t left, right, weight;
};
