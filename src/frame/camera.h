// The scene's camera at one moment.
#pragma once

#include "frame/stage.h"
#include "frame/view.h"

// `layout` is the scene at that moment; the clip planes are fitted to it unless they are given.
bool camera_view(const Stage *stage, const Layout *layout, Moment moment, View *view, Error *error);

// Does the part of automatic framing or wandering that is the same at all times. The last step of
// stage_create.
bool camera_prepare(Stage *stage, Error *error);
