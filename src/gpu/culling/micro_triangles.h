// Small-primitive and occlusion culling for meshes whose triangles are smaller than pixels.
//
// Most triangles of such a mesh cover no sample, or only hidden ones. A software rasteriser spends
// ten times as long on finding that out as this does. Every test is conservative, so the picture
// does not change.
#pragma once

#include "frame/frame.h"

// Where a target's samples lie.
typedef struct {
    int factor;       // The target has this many pixels along each side of a pixel of the view.
    int count;        // The samples in each of those pixels.
    vec2s offsets[4]; // From the pixel's corner, in pixels.
} SamplePattern;

#define PIXEL_CENTERS ((SamplePattern){1, 1, {{{0.5F, 0.5F}}}})

// For a batch that is one instance of opaque triangles. Returns a flag for each triangle of its
// mesh, set if the triangle may be seen; the caller frees them. Returns NULL if the whole batch
// must be drawn: when the mesh reaches the near plane, is too far away to be placed exactly, or
// memory runs out.
uint8_t *micro_triangles_find_visible(const Frame *frame, const Batch *batch, const View *view,
                                      const SamplePattern *samples, bool backfaces);
