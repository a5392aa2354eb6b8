// Floors and walls that have nothing behind them. They cannot shadow anything, and leaving them out
// lets a shadow map close in on the objects that matter, however large the floor.
#pragma once

#include "frame/frame.h"

// A face of a box or a flat mesh with every other receiver in front of it, at all times.
typedef struct {
    const Draw *draw;
    vec3s point, normal;
} Backdrop;

enum { BACKDROP_CANDIDATES = 8 };

typedef struct {
    Backdrop faces[BACKDROP_CANDIDATES * 6];
    size_t count;
} Backdrops;

// Tries the largest few draws.
void backdrops_find(const SceneState *state, const SceneBounds *scene_bounds, Backdrops *backdrops);

// Whether the draw has such a face towards the light.
bool backdrops_include(const Backdrops *backdrops, const Draw *draw, const Light *light);
