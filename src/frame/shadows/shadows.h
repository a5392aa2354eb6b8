// Decides a frame's shadow maps: what each covers, what is drawn in it, and its place in the
// atlas. Cascades get only their grids here; see shadow_pages.h.
#pragma once

#include "frame/frame.h"

// Needs the frame's camera, materials and lights. False when memory runs out.
bool shadows_plan(Frame *frame, const SceneBounds *scene_bounds);
