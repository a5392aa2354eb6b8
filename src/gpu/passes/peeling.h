// The steps of depth peeling (Everitt, "Interactive Order-Independent Transparency", 2001), from
// back to front. Layer n of a sample is the blended surface that has n others in front of it.
//
// They draw within the scissor, where they do not set it, and leave other targets bound.
#pragma once

#include "gpu/culling/layer_grid.h"
#include "gpu/gpu.h"

// Writes the depths of the parts of the batches that are fully opaque to the bound scene target.
bool peeling_draw_solid_parts(Gpu *gpu, const Frame *frame, BatchRun run, Error *error);

// Counts the layers at each sample into gpu->layers, and reduces them to `grid`, which comes with
// their estimate. Without `glass`, a sample whose surfaces come in the right order counts as one
// layer.
bool peeling_count(Gpu *gpu, const Frame *frame, SampleFormat samples, BatchRun run, bool glass,
                   LayerGrid *grid, Error *error);

// Copies the scene's depths to gpu->peeled.
bool peeling_start(Gpu *gpu, Error *error);

// Finds the depths of one layer of all the frame's batches. Samples with fewer layers get a depth
// of 1.
bool peeling_find_layer(Gpu *gpu, const Frame *frame, SampleFormat samples, bool glass, int layer,
                        Error *error);

// Moves gpu->peeled to just in front of that layer.
bool peeling_advance(Gpu *gpu, const Frame *frame, SampleFormat samples, Error *error);

// Sets the scissor to a box of cells.
void peeling_scissor(PixelBox cells, SampleFormat samples);
