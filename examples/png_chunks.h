/* The layout of a PNG file, whose numbers are all big-endian. */
#include <stdint.h>

#define PNG_SIGNATURE "\x89PNG\r\n\x1A\n"

/* What precedes a chunk's data. */
struct png_chunk {
    uint32_t length;
    char kind[4];
};

/* What follows it. */
struct png_trailer {
    uint32_t crc;
};

/* The data of the chunk IHDR. */
struct __attribute__((packed)) png_ihdr {
    uint32_t width, height;
    uint8_t depth, colour_type, compression, filter, interlace;
};
