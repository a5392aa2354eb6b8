// Backdrops are floors and walls that have nothing behind them. They cannot shadow anything, so
// they are not treated as casters. That lets a shadow map fit tightly round the objects that
// matter, however large the floor is.
#pragma once

#include "frame/frame.h"

// A face of a box or of a flat mesh that has every other shadow receiver in front of it at all
// times.
typedef struct {
    const Draw *draw;
    vec3s point, normal;
} Backdrop;

enum { BACKDROP_CANDIDATES = 8 };

typedef struct {
    Backdrop faces[BACKDROP_CANDIDATES * 6];
    size_t count;
} Backdrops;

// Finds the backdrops among the BACKDROP_CANDIDATES largest static boxes and flat meshes.
void backdrops_find(const SceneState *state, const SceneBounds *scene_bounds, Backdrops *backdrops);

// Whether the draw has a backdrop face that is turned towards the light.
bool backdrops_include(const Backdrops *backdrops, const Draw *draw, const Light *light);
