// Shades one batch into the scene target, which must be bound.
#pragma once

#include "gpu/passes/draw.h"

// Draws a surface or an effect. The caller sets the depth test.
bool shade_batch(Gpu *gpu, const Frame *frame, SampleFormat samples, const Batch *batch,
                 Error *error);

// How the camera draws a batch into that target.
Raster shade_raster(const Frame *frame, SampleFormat samples, const Batch *batch);
