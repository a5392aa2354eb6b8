// Culls, sorts and groups a frame's draws into the batches of a pass. False when memory runs out.
#pragma once

#include "frame/frame.h"

// Solid things roughly from front to back, so that hidden pixels are not shaded; then blended
// things, and their triangles, from back to front.
bool batch_camera_pass(Frame *frame);

bool batch_shadow_pass(Frame *frame, const DrawList *casters, Pass *pass);
