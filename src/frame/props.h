// Things that a frame adds to the scene's own objects.
#pragma once

#include "frame/frame.h"

// From -1 to 1 along each axis; the quad lies in z = 0. They have positions only.
extern const Mesh prop_box, prop_quad;

// Adds a draw that casts no shadow, in a material of its own.
bool props_add(Frame *frame, const Mesh *mesh, mat4s world, const FrameMaterial *material,
               bool receives);

// The scene's `floor`, if it has one.
bool props_add_floor(Frame *frame, const Stage *stage, double time);

// A small unlit cube for each light, but for those at the eye.
bool props_add_markers(Frame *frame, const Stage *stage);
