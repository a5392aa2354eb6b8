// Back-face and frustum culling. Neither changes a pixel.
#pragma once

#include "frame/frame.h"

// Whether all the draw's back faces are hidden behind its front faces.
bool cull_backfaces_hidden(const Frame *frame, const View *view, const Draw *draw);

// Whether the camera has to draw the batch's back faces.
bool cull_needs_backfaces(const Frame *frame, const Batch *batch);

// Limits a batch of one draw to the clusters of triangles that may be in the frustum. False when
// memory runs out.
bool frustum_cull_clusters(Frame *frame, const View *view, const Draw *draw, Batch *batch);

// The part of the picture that a draw's box covers, from 0 to 1 each way; z is 0.
Bounds cull_screen_bounds(const View *view, const Draw *draw);
