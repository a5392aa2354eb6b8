// Picks the triangles of a dense mesh that can cover a sample, and orders them by their place in
// the picture. A software rasteriser spends several times as long on each as this does.
#pragma once

#include "frame/frame.h"

// How triangles are turned into samples.
typedef struct {
    const View *view;
    // Samples lie at the centres of so many cells along each side of a pixel. With 0, as for
    // wireframes and effects, nothing is sifted and `view` may be NULL.
    int grid;
    bool backs; // whether the backs of triangles are drawn
} Raster;

// A zeroed one is empty. Its arrays are reused.
typedef struct {
    // The result. Where the vertices cannot be placed exactly enough, `sifted` is false and all
    // must be drawn.
    bool culled;
    ARRAY(uint32_t) indices;

    ARRAY(struct ScreenVertex) points;
    ARRAY(uint16_t) bins; // of the points
    ARRAY(struct BinnedTriangle) kept;
} SmallPrimitiveCuller;

// Whether the batch has enough triangles for that to pay.
bool small_primitives_worth_culling(const Frame *frame, const Batch *batch);

// For one instance of the batch. False when memory runs out.
bool small_primitives_cull(SmallPrimitiveCuller *culler, const Frame *frame, const Batch *batch,
                           size_t instance, Raster raster);
void small_primitives_destroy(SmallPrimitiveCuller *culler);
