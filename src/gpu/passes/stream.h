// Draws chosen triangles of a huge mesh a chunk at a time, so that GL never holds a copy of it all.
#pragma once

#include "gpu/gpu.h"

// Draws the triangles of a one-instance batch whose flags are set, in order. The program must be
// bound. With `positions_only`, the other vertex attributes are left out.
bool stream_triangles(Gpu *gpu, const Frame *frame, const Batch *batch, const uint8_t *flags,
                      bool positions_only, bool backfaces, Error *error);
