// The sky and the fog at one moment.
#pragma once

#include "frame/frame.h"

// Needs the frame's image settings.
void sky_set(Frame *frame, const Scene *scene, double time);
