// Gives each sample of a picture its own part of every light that has a size. The mean of their
// shadows is the true penumbra. Each part still casts a soft shadow, just wide enough to join those
// of its neighbours.
#pragma once

#include "frame/frame.h"

void lights_move_to_sample(Frame *frame, int index);
