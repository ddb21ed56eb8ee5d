#include <math.h>
#include <stdio.h>
enum { COUNT = 5 };
static struct body { double x, y, z, vx, vy, vz, mass; } bodies[COUNT];
static void attract(struct body *a, struct body *b) {
    double dx = a->x - b->x, dy = a->y - b->y, dz = a->z - b->z;
    double square = dx * dx + dy * dy + dz * dz + 1, pull = 0.001 / (square * sqrt(square));
    double on_a = -(pull * b->mass), on_b = pull * a->mass;
    a->vx += dx * on_a, a->vy += dy * on_a, a->vz += dz * on_a;
    b->vx += dx * on_b, b->vy += dy * on_b, b->vz += dz * on_b;
}
static void drift(struct body *b) { b->x += b->vx * 0.001, b->y += b->vy * 0.001, b->z += b->vz * 0.001; }
int main(void) {
    for (long i = 0; i < COUNT; i++) bodies[i] = (struct body){.x = i, .y = i * i, .z = i & 1, .mass = i + 1};
    for (long step = 0; step < 4000000; step++) {
        for (long j = 0; j < COUNT; j++) for (long i = j + 1; i < COUNT; i++) attract(&bodies[j], &bodies[i]);
        for (long i = 0; i < COUNT; i++) drift(&bodies[i]);
    }
    printf("%ld\n", (long)(bodies[0].x * 1000));
}
