// A reference ray caster for analytic spheres and boxes with diffuse shading. It shares no code
// with the renderer, and provides the ground truth for the shadow map tests.
#pragma once

#include "base/buffer.h"
#include "image/image.h"

typedef struct {
    double x, y, z;
} Point;

// A sphere if `radius` is nonzero, and otherwise a box rotated about Y by `rotation` degrees. A box
// of zero height is a plane.
typedef struct {
    Point center, size;
    double radius, rotation;
} Solid;

typedef struct {
    char type; // 'd' for directional, 'p' for point or 's' for spot.
    Point position, direction;
    double intensity, inner, outer;
} RayLight;

typedef struct {
    int width, height;
    Point eye, target;
    double fov, ortho_height; // A nonzero `ortho_height` replaces `fov`.
    Solid solids[40];
    int solid_count;
    RayLight lights[20];
    int light_count;
} RayScene;

// Appends the scene as gnomon JSON, scaled by `scale` and then translated by `shift`.
void ray_scene_write(const RayScene *scene, double scale, Point shift, Buffer *json);

typedef struct {
    double wrong;    // The fraction of compared pixels that differ by more than 8 levels.
    double compared; // The fraction of all pixels compared: those over 2 pixels from any edge.
    double shadowed; // The fraction of compared pixels that are in some light's shadow.
} RayComparison;

RayComparison ray_compare(const RayScene *scene, const Image *image);
