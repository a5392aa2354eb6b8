// Fills targets with the background, as the scene target stores it, and with the farthest depth.
#pragma once

#include "gpu/gpu.h"

// The target that is bound.
void clear_whole(const Frame *frame, SampleFormat samples);

// The scene target, which is bound. Samples outside the coverage may keep what they held.
void clear_scene(const Gpu *gpu, const Frame *frame, SampleFormat samples, const DirtyRects *dirty);
