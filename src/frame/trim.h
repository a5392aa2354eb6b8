// Cuts a pass down to the triangles and instances that may show, one by one. That pays where the
// pass sees a small part of large meshes, or where much of it is known to be hidden.
#pragma once

#include "frame/frame.h"
#include "frame/horizon.h"

// Blended batches stay as they are. False when memory runs out.
bool trim_pass(Frame *frame, Pass *pass, const Horizon *horizon);

// Makes a frame like `frame` but for what the horizon hides from its camera. It borrows all but
// its batches and what they point to, which trim_destroy frees, after a failure too.
bool trim_camera(Frame *trimmed, const Frame *frame, const Horizon *horizon);
void trim_destroy(Frame *trimmed);
