// Culls, sorts and groups a frame's draws into the batches of a pass. Both functions return false
// when memory runs out.
#pragma once

#include "frame/frame.h"

// Orders opaque batches roughly from front to back, so that hidden pixels are not shaded. Blended
// batches follow from back to front, and so do the triangles within each of them.
bool batch_camera_pass(Frame *frame);

bool batch_shadow_pass(Frame *frame, const DrawList *casters, Pass *pass);
