// What holds for a scene at all times. Framing and shadow maps are fitted to this rather than to
// one moment, so that they keep still while things move.
#pragma once

#include "frame/layout.h"
#include "frame/view.h"
#include "frame/wander.h"

// Which picture of a scene is meant.
typedef struct {
    double time; // seconds
    // On a turntable, the camera is the one of `camera_time`, carried `turn` degrees round its
    // target.
    double camera_time, turn;
} Moment;

static inline Moment moment_at(double time) {
    return (Moment){time, time, 0};
}

// How far the scene reaches from the middle of Stage.whole.
typedef struct {
    float any_way, sideways; // in any direction, and at right angles to `up`
    float lowest, highest;   // along `up`
} Reach;

typedef struct {
    const Scene *scene; // not owned
    bool turntable;     // automatic framing must hold from every side
    Layout start;       // at time 0
    Bounds moving;      // round all that the changing objects cover during the animation
    Bounds whole;       // round those and the rest
    // `moving` in more detail: points that playing models pass through, and a box round the rest.
    ARRAY(vec3s) trail;
    Bounds untraced;
    vec3s up; // the camera's, at the start

    Wander *wander; // or NULL; it keeps checkpoints, so only one thread may use it at a time

    // For a camera that frames the scene; see camera_prepare.
    Reach reach;
    bool is_framed;
    View framed;
} Stage;

bool stage_create(Stage *stage, const Scene *scene, bool turntable, Error *error);
void stage_destroy(Stage *stage);

// Calls `visit` with points whose convex hull holds everything, at all times: the vertices
// themselves where they are still or traced, and not too many, and otherwise the corners of boxes.
void stage_visit_hull(const Stage *stage, void (*visit)(void *context, vec3s point), void *context);
