// Fills the tables of tables.glsl, as lights.glsl and shadow_map.glsl read them.
#pragma once

#include "gpu/gpu.h"

// Fills and binds both. Call it after the shadow pass, which settles the atlas's size.
// `factor` is the target's samples along a pixel's side.
void light_blocks_upload(const Gpu *gpu, const Frame *frame, int factor);

// Defines LIGHT_RUNS, which tells lighting.glsl what kinds of light there are.
void light_runs_define(Buffer *defines, const Frame *frame, bool shadows);
