/* A made-up drawing library that uses most of C, to show what each construct becomes. */

#define CANVAS_VERSION "1.4"
#define CANVAS_MAX_LAYERS 64  /* No canvas has more. */
#define CANVAS_OPAQUE 0xFF    /* The alpha of a solid colour. */
#define CANVAS_GAMMA 2.2
#define CANVAS_NO_LAYER (-1)

/**
 * CanvasFlags:
 * @CANVAS_SMOOTH: Blend the edges of shapes.
 * @CANVAS_DITHER: Spread rounding errors.
 * @CANVAS_RETAIN: Keep shapes after they are drawn.
 * @CANVAS_BEST: All that improves the picture.
 *
 * How a canvas draws.
 */
typedef enum {
    CANVAS_SMOOTH = 1 << 0,
    CANVAS_DITHER = 1 << 1,
    CANVAS_RETAIN = 1 << 5,
    CANVAS_BEST = CANVAS_SMOOTH | CANVAS_DITHER
} CanvasFlags;

enum canvas_status {
    CANVAS_FAILED = -1, /**< See errno. */
    CANVAS_DONE,
    CANVAS_BUSY /**< Try again later. */
};

enum { CANVAS_KEY_q = 'q', CANVAS_KEY_Q = 'Q' };

typedef unsigned char canvas_alpha;
typedef struct canvas canvas;

/** A place on a canvas. */
typedef struct {
    double x, y;
} canvas_point;

/** How lines are drawn. */
struct canvas_pen {
    float width;         /**< In pixels. */
    unsigned colour : 24;
    int slant : 5;       /**< In steps of ten degrees. */
    _Bool dashed : 1;
    const char *name;
};

/** Hears of each click, and says whether to go on. */
typedef int (*canvas_listener)(canvas *target, int button, void *data);

extern int canvas_verbosity;

/** Makes a canvas, or gives NULL. */
canvas *canvas_new(int width, int height, CanvasFlags flags);
enum canvas_status canvas_line(canvas *target, const struct canvas_pen *pen, double length);
/** Gives where the pen is. */
canvas_point canvas_position(const canvas *target);
void canvas_listen(canvas *target, canvas_listener listener, void *data);
int canvas_print(canvas *target, const char *format, ...);
void canvas_free(canvas *target);

#define canvas_new_square(size) canvas_new((size), (size), CANVAS_BEST)
#define CANVAS_RGB(r, g, b) (((r) << 16) | ((g) << 8) | (b))
#define CANVAS_NEW(type) ((type *)canvas_new(0, 0, 0))

/** Widens a pen, but never past `limit`. */
static inline float canvas_widen(struct canvas_pen *pen, float limit) {
    if (pen->width >= limit) return limit;
    pen->width *= 2;
    return pen->width;
}
