// Culls, sorts and groups a frame's draws into the batches of a pass. False when memory runs out.
#pragma once

#include "frame/frame.h"

// Solid things roughly from front to back, so that hidden pixels are not shaded; then blended
// things, and their triangles, from back to front.
bool pass_fill_camera(Frame *frame);

bool pass_fill_shadow(Frame *frame, const DrawList *casters, Pass *pass);

// Of all that the pass draws. With `shape_only`, a material counts only if it can cut holes.
Hash pass_hash(const Frame *frame, const Pass *pass, bool shape_only);
