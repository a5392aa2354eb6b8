// Builds the Frame of a scene at one moment.
#pragma once

#include "frame/camera/camera.h"
#include "frame/frame.h"

// The scene is the one that `camera` was set up for. Building a frame again reuses its memory.
bool frame_build(Frame *frame, const CameraSetup *camera, Moment moment, Error *error);
