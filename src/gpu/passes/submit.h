// Hands a batch's triangles to GL, once its program and its mesh are bound.
#pragma once

#include "gpu/gpu.h"

// Uploads a frame's instances and own indices, which its batches are then drawn from.
void submit_frame(const Gpu *gpu, const Frame *frame);

bool submit_batch(Gpu *gpu, const Frame *frame, const Batch *batch, const GpuMesh *mesh,
                  Raster raster, Error *error);
