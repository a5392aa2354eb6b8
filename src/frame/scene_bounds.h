// What holds for a scene at all times. Framing and shadow maps are fitted to this rather than to
// one moment, so that they keep still while things move.
#pragma once

#include "simulation/scene_state.h"

typedef struct {
    const Scene *scene; // not owned
    SceneState start;   // at time 0
    Bounds moving;      // round all that the changing objects cover during the animation
    Bounds whole;       // round those and the rest
    // `moving` in more detail: points that playing models pass through, and a box round the rest.
    ARRAY(vec3s) trail;
    Bounds untraced;
    vec3s up; // the camera's, at the start
} SceneBounds;

bool scene_bounds_create(SceneBounds *scene_bounds, const Scene *scene, Error *error);
void scene_bounds_destroy(SceneBounds *scene_bounds);

// Calls `visit` with points whose convex hull holds everything, at all times: the vertices
// themselves where they are still or traced, and not too many, and otherwise the corners of boxes.
void scene_bounds_visit_hull(const SceneBounds *scene_bounds,
                             void (*visit)(void *context, vec3s point), void *context);
