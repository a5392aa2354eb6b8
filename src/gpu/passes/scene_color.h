// The scene colour buffer: a mipmapped copy of the picture so far, which glass refracts and blurs.
//
// What hides the glass must not show in it, so those samples get no weight. Glass can look far
// beyond a tile, so tiles use the copies that were recorded while an overview of the picture was
// drawn.
#pragma once

#include "gpu/culling/layer_grid.h"
#include "gpu/gpu.h"

typedef struct {
    int run, layer;   // The glass that is about to be drawn.
    bool has_copy;    // A copy has been made for an earlier layer of this run.
    PixelBox changed; // Then, the cells that have been drawn in since.
} SceneColorRequest;

// Makes or finds the copy, and binds it for refraction.glsl. peeling_count must have been called.
// It changes the bound target and the scissor.
bool scene_color_bind(Gpu *gpu, const Frame *frame, SampleFormat samples,
                      SceneColorRequest *request, Error *error);

// Deletes the recorded copies, and goes back to copying directly.
void scene_colors_reset(SceneColors *colors);
