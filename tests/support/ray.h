// A ray caster for exact spheres and boxes under matte light. It shares no code with the renderer,
// and is the truth that shadow maps are held against.
#pragma once

#include "base/buffer.h"
#include "image/image.h"

typedef struct {
    double x, y, z;
} Point;

// A sphere if it has a radius, otherwise a box, turned about Y. A box of no height is a plane.
typedef struct {
    Point center, size;
    double radius, turn;
} Solid;

typedef struct {
    char type; // 'd', 'p' or 's'
    Point position, direction;
    double intensity, inner, outer;
} Lamp;

typedef struct {
    int width, height;
    Point eye, target;
    double fov, ortho_height; // the second, if not 0, replaces the first
    Solid solids[40];
    int solid_count;
    Lamp model_lights[20];
    int lamp_count;
} RayScene;

// The same scene for gnomon, with all lengths multiplied by `scale` and then moved by `shift`.
void ray_scene_write(const RayScene *scene, double scale, Point shift, Buffer *json);

typedef struct {
    double wrong;    // the share of judged pixels that are off by more than 8
    double judged;   // the share of all pixels that are more than 2 from any edge
    double shadowed; // the share of judged pixels that some light is blocked from
} RayVerdict;

RayVerdict ray_judge(const RayScene *scene, const Image *image);
