// Finds the triangles of a dense mesh on which shadows can make no difference, as they face away
// from each sun or lie clear of all that its map holds. They can be drawn without lookups, which
// take a third of their time. The answer holds from every side, so a sequence needs it once.
#pragma once

#include "frame/frame.h"

// Whether a batch of the camera's is to be judged. So that a frame is the same alone as in a range,
// that goes by the scene and not by how many frames are wanted.
bool exempt_suits(const Frame *frame, const Batch *batch);

// Of all that the answer depends on: the frame's part, and the batch's.
Hash exempt_frame_hash(const Frame *frame);
Hash exempt_batch_hash(const Batch *batch);

// `exempt` has an item for each triangle of a batch that suits. This clears those that the light's
// shadows may change. `depths` has the rows of its map.
void exempt_narrow(const Frame *frame, const Light *light, const Batch *batch, const float *depths,
                   bool *exempt);
