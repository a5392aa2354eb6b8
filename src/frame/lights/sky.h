// The sky, the environment and the fog at one moment.
#pragma once

#include "frame/frame.h"

// Sets the frame's sky, environment and fog, and resets its AmbientLight. The frame's image
// settings must already be set.
void sky_set(Frame *frame, const Scene *scene, double time);
