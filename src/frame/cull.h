// What of a draw a pass can skip without changing a pixel.
#pragma once

#include "frame/frame.h"

// Whether its back faces are all hidden behind its front ones.
bool cull_backfaces_hidden(const Frame *frame, const View *view, const Draw *draw);

// Whether the camera has to draw the batch's back faces.
bool cull_needs_backfaces(const Frame *frame, const Batch *batch);

// Gives a batch of one draw the stretches of its triangles that may be in view. False when memory
// runs out.
bool frustum_cull_clusters(Frame *frame, const View *view, const Draw *draw, Batch *batch);

// The part of the picture that a draw's box covers, from 0 to 1 each way; z is 0.
Bounds cull_screen_bounds(const View *view, const Draw *draw);

// Whether drawing the camera's depths first would save more shading than it costs.
bool cull_wants_depth_prepass(const Frame *frame);
