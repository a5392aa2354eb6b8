// Where a scene's objects are at one moment.
#pragma once

#include "scene/scene.h"

typedef struct {
    mat4s world;
    bool visible, casts, receives, flat;
    vec3s tint;
} Pose;

// A visible piece, placed in the world.
typedef struct {
    const Mesh *mesh;
    size_t material, node;
    mat4s world;
    Bounds bounds; // in the world
    bool casts, receives;
    bool changes; // it may be elsewhere, or gone, at another time
    bool flat;
    vec3s tint;
} Draw;

// A zeroed one is empty. Filling one again reuses its memory.
typedef struct {
    ARRAY(Pose) poses; // one a node
    ARRAY(Draw) draws;
} Layout;

bool layout_fill(Layout *layout, const Scene *scene, double time, Error *error);
void layout_destroy(Layout *layout);
