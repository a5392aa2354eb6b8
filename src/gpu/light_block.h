// The uniform blocks of lights.glsl and shadow_filter.glsl.
#pragma once

#include "gpu/gpu.h"

// Fills and binds both. Call it after the shadow pass, which settles the atlas's size.
void light_blocks_upload(const Gpu *gpu, const Frame *frame);

// Defines LIGHT_RUNS, which tells lighting.glsl what kinds of light there are.
void light_runs_define(Buffer *defines, const Frame *frame, bool shadows);
