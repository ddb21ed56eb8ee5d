/* Sums the big-endian fields of an array of records, many times over. */
#include <endian.h>
#include <stdio.h>
#include <stdlib.h>

#include "fields.h"

enum { SAMPLES = 10000, PASSES = 30000 };

static int64_t field(int32_t stored) { return (int32_t)be32toh(stored); }

int main(void) {
    struct sample *samples = malloc(SAMPLES * sizeof *samples);
    uint64_t sum = 0;
    for (int n = 0; n < SAMPLES; n++)
        samples[n] = (struct sample){ htobe32(n * 7 - 30000), htobe32(n * -13), htobe32(n & 255) };
    for (int pass = 0; pass < PASSES; pass++) {
        /* Each pass changes the data, so that none can be left out. */
        samples->weight = htobe32(pass);
        for (struct sample *s = samples; s < samples + SAMPLES; s++)
            sum += (field(s->left) - field(s->right)) ^ field(s->weight);
    }
    printf("%lld\n", (long long)sum);
}
