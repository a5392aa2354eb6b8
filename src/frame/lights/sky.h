// The sky, the environment and the fog at one moment.
#pragma once

#include "frame/frame.h"

// Needs the frame's image settings, and starts its AmbientLight afresh.
void sky_set(Frame *frame, const Scene *scene, double time);
