// Things that a frame adds to the scene's own objects.
#pragma once

#include "frame/frame.h"

// From -1 to 1 along each axis; the quad lies in z = 0. They have positions only.
extern const Mesh prop_box, prop_quad;

// Adds a draw of prop_box, which casts no shadow, in a material of its own.
bool props_add_box(Frame *frame, mat4s world, const FrameMaterial *material, bool receives);

// A small unlit cube for each light, but for those at the eye.
bool props_add_markers(Frame *frame, const Stage *stage);
