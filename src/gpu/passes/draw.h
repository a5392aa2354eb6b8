// Drawing one batch, for the shadow pass and the surface pass alike.
#pragma once

#include "gpu/gpu.h"

// Draws with surface.vert and a fragment shader. `defines` has the pass's own, and is freed;
// `slots` has a bit for each MapSlot that the pass looks at.
bool draw_batch(Gpu *gpu, const Frame *frame, Raster raster, const Batch *batch,
                const char *fragment, unsigned slots, Buffer *defines, Error *error);

// Draws a batch whose material is an effect. `defines` is freed.
bool draw_effect(Gpu *gpu, const Frame *frame, const Batch *batch, Buffer *defines, Error *error);

// Only its depths, and the holes that its material cuts.
bool draw_depth(Gpu *gpu, const Frame *frame, Raster raster, const Batch *batch, Error *error);

// Sets the state for drawing depths.
void draw_prepare_depths(void);

// The depths of all the batches of a shadow map.
bool draw_casters(Gpu *gpu, const Frame *frame, const Pass *pass, Error *error);

// How the camera draws a batch.
Raster draw_camera_raster(const Frame *frame, const Batch *batch, int grid);

// Uploads the maps that the camera's batches have, before any drawing: later, each upload would
// wait for the drawing so far to finish.
bool draw_upload_maps(Gpu *gpu, const Frame *frame, Error *error);
