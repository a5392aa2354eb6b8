// Cuts a pass down to the triangles and instances that may show, one by one. That pays where the
// pass sees a small part of large meshes, or where much of it is known to be hidden.
#pragma once

#include "frame/frame.h"
#include "gpu/culling/hiz.h"

// Blended batches stay as they are. False when memory runs out.
bool cull_triangles(Frame *frame, Pass *pass, const HiZ *hiz);

// Makes a frame like `frame` but for what the horizon hides from its camera. It borrows all but
// its batches and what they point to, which culled_frame_destroy frees, after a failure too.
bool culled_frame_create(Frame *culled, const Frame *frame, const HiZ *hiz);
void culled_frame_destroy(Frame *culled);
