// Draws the casters of one shadow map, page or tint map into the bound viewport.
#pragma once

#include "gpu/gpu.h"

// Both need the state of draw_set_depth_state, and leave it as it was.
bool casters_draw(Gpu *gpu, const Frame *frame, const Pass *pass, Error *error);
bool casters_draw_tint(Gpu *gpu, const Frame *frame, const ShadowMap *map, Error *error);
