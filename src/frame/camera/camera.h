// The scene's camera at one moment.
#pragma once

#include "frame/camera/framing.h"
#include "frame/camera/view.h"
#include "frame/moment.h"
#include "simulation/wander.h"

// The part of automatic framing or wandering that is the same at all times.
typedef struct {
    const SceneBounds *bounds; // not owned
    bool turntable;            // automatic framing must hold from every side
    SceneExtent extent;        // measured only for a camera that turns round the scene
    bool is_framed;            // whether `framed` holds the result of automatic framing
    View framed;
    Wander *wander; // or NULL; it keeps checkpoints, so only one thread may use it at a time
} CameraSetup;

// `bounds` must stay in place while the setup is used. A failure leaves nothing to destroy.
bool camera_setup_create(CameraSetup *setup, const SceneBounds *bounds, bool turntable,
                         Error *error);
void camera_setup_destroy(CameraSetup *setup);

// `state` is the scene at that moment; the clip planes are fitted to it unless they are given.
bool camera_view(const CameraSetup *setup, const SceneState *state, Moment moment, View *view,
                 Error *error);
