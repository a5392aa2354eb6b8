// Finds the triangles of a dense mesh on which shadows can make no difference, as they face away
// from each sun or lie clear of all that its map holds. They can be drawn without lookups, which
// take a third of their time. The answer holds from every side, so a sequence needs it once.
#pragma once

#include "frame/cull.h"

// Whether a batch of the camera's can be judged, and is likely to be drawn often enough to repay
// it.
bool exempt_suits(const Frame *frame, const Batch *batch);

// Of all that the answer depends on: the frame's part, and the batch's.
Hash exempt_frame_hash(const Frame *frame);
Hash exempt_batch_hash(const Batch *batch);

// The part of the atlas that exempt_narrow needs for a light with shadows. It may be empty.
PixelBox exempt_area(const Frame *frame, const Light *light, const Batch *batch);

// `exempt` has an item for each triangle of the mesh. This clears those that the light's shadows
// may change. `depths` has the area's rows.
void exempt_narrow(const Frame *frame, const Light *light, const Batch *batch, const float *depths,
                   bool *exempt);
