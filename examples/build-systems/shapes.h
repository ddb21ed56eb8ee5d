#include "units.h"

struct rectangle {
    int width, height; /* In inches. */
};

static inline int area_in_points(const struct rectangle *r) {
    return r->width * POINTS_PER_INCH * r->height * POINTS_PER_INCH;
}
