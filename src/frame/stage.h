// What holds for a scene at all times. Framing and shadow maps are fitted to this rather than to
// one moment, so that they keep still while things move.
#pragma once

#include "frame/layout.h"

typedef struct {
    const Scene *scene; // not owned
    Layout start;       // at time 0
    Bounds moving;      // round all that the changing objects cover during the animation
    Bounds whole;       // round those and the rest
    vec3s up;           // the camera's, at the start
} Stage;

bool stage_create(Stage *stage, const Scene *scene, Error *error);
void stage_destroy(Stage *stage);

// Calls `visit` with points whose convex hull holds everything, at all times: the vertices
// themselves where they are still and not too many, and otherwise the corners of boxes.
void stage_visit_hull(const Stage *stage, void (*visit)(void *context, vec3s point), void *context);
