#include <stddef.h>
#include <stdio.h>
#include "headers/canvas.h"
#pragma scalar_storage_order big-endian
#include "headers/sensor.h"
#pragma scalar_storage_order default

#define N(value) printf("%ld ", (long)(value))

static int listener(canvas *target, int button, void *data) { return button + (long)data; }

/* Does what the files in its arguments do: check.fth, then calls.fth, then hard-calls.fth. */
int main(int argc, char **argv) {
    printf("%s ", CANVAS_VERSION), N(CANVAS_MAX_LAYERS), N(CANVAS_GAMMA * 10), N(CANVAS_NO_LAYER);
    N(CANVAS_SMOOTH), N(CANVAS_DITHER), N(CANVAS_RETAIN), N(CANVAS_BEST), N(CANVAS_FAILED), N(CANVAS_DONE);
    N(CANVAS_BUSY), N(CANVAS_KEY_q), N(CANVAS_KEY_Q), N(SENSOR_KELVIN), N(SENSOR_PASCAL), N(SENSOR_LUX);
    N(CANVAS_RGB(1, 2, 3)), N(sizeof(CanvasFlags)), N(sizeof(canvas_alpha)), N(sizeof(canvas_point));
    N(_Alignof(canvas_point)), N(sizeof(struct canvas_pen)), N(sizeof(struct sensor_frame));

    struct canvas_pen pen = {1.5, 0x123456, -7, 1, "quill"};
    N(canvas_widen(&pen, 9) * 10), N(pen.width * 10), N(pen.colour), N(pen.slant), N(pen.dashed);
    printf("%s ", pen.name), N(offsetof(struct canvas_pen, name));

    /* The pragma cannot except one field, so the little-endian checksum is swapped here. */
    struct sensor_frame frame = {5, 258, -70000, 0.5, __builtin_bswap16(0x1234), {23, 59}};
    for (size_t at = 0; at < sizeof frame; at++) N(((unsigned char *)(void *)&frame)[at]);
    N(frame.version), N(frame.channel), N(frame.reading), N(frame.drift * 10), N(__builtin_bswap16(frame.checksum));
    N(0);
    if (argc <= 2) return 0;

    canvas *sheet = canvas_new_square(8);
    N(canvas_line(sheet, &pen, 2.5)), N(canvas_verbosity), N(canvas_verbosity = 9);
    canvas_listen(sheet, listener, (void *)-40), N(canvas_verbosity);
    N(0);
    if (argc == 3) return 0;

    N(canvas_position(sheet).x * 10), N(canvas_position(sheet).y * 10);
    N(listener(sheet, 5, (void *)6)), N(canvas_print(sheet, "%ld%.0f", 12L, 34.0));
    N(0);
}
