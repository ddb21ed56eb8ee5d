#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include "headers/canvas.h"

struct canvas { canvas_point at; int flags; };

int canvas_verbosity = -3;

canvas *canvas_new(int width, int height, CanvasFlags flags) {
    canvas *made = malloc(sizeof *made);
    *made = (canvas){{width, height}, flags};
    return made;
}

enum canvas_status canvas_line(canvas *target, const struct canvas_pen *pen, double length) {
    target->at.x += length * pen->width;
    target->at.y += pen->slant;
    return pen->dashed ? CANVAS_FAILED : CANVAS_DONE;
}

canvas_point canvas_position(const canvas *target) { return target->at; }

void canvas_listen(canvas *target, canvas_listener listener, void *data) {
    canvas_verbosity = listener(target, -target->flags, data);
}

int canvas_print(canvas *target, const char *format, ...) {
    char text[64];
    va_list rest;
    va_start(rest, format);
    vsnprintf(text, sizeof text, format, rest);
    va_end(rest);
    return atoi(text);
}

void canvas_free(canvas *target) { free(target); }
