// Builds the Frame of a scene at one moment.
#pragma once

#include "frame/camera/camera.h"
#include "frame/frame.h"

// Builds the frame of the scene that `camera` was set up for. Rebuilding a frame reuses its memory.
bool frame_build(Frame *frame, const CameraSetup *camera, Moment moment, Error *error);

// Builds sample `index` of a frame that has several. The result lasts until the next call, and is
// NULL on failure.
const Frame *frame_build_sample(const Frame *frame, int index, Error *error);
