// The bounds of a scene over its whole animation. Automatic framing and shadow maps are fitted to
// these bounds rather than to one moment, so that they keep still while objects move.
#pragma once

#include "simulation/scene_state.h"

typedef struct {
    const Scene *scene; // Not owned.
    SceneState start;   // The scene at time 0.
    Bounds moving;      // Encloses the animated objects at all times.
    Bounds whole;       // Encloses `moving` and the static objects.
    Bounds with_debris; // Also encloses what the others leave out; see Drawable.framed.
    // A tighter version of `moving`, in two parts: the points that animated models pass through,
    // and a box that encloses all other moving objects.
    ARRAY(vec3s) swept_points;
    Bounds moving_without_points;
    vec3s up; // The camera's up direction at time 0.
} SceneBounds;

bool scene_bounds_create(SceneBounds *scene_bounds, const Scene *scene, Error *error);
void scene_bounds_destroy(SceneBounds *scene_bounds);

// Calls `visit` with points whose convex hull contains the whole scene, but for debris, at all
// times. The points are the vertices of static objects and animated models, unless there are too
// many, and otherwise the corners of bounding boxes.
void scene_bounds_visit_hull(const SceneBounds *scene_bounds,
                             void (*visit)(void *context, vec3s point), void *context);
