// Things that a frame adds to the scene's own objects.
#pragma once

#include "frame/frame.h"

// From -1 to 1 along each axis; the quad lies in z = 0. They have positions only.
extern const Mesh gizmo_box, gizmo_quad;

// Adds a draw that casts no shadow, in a material of its own.
bool gizmos_add(Frame *frame, const Mesh *mesh, mat4s world, const FrameMaterial *material,
                bool receives);

// The scene's `floor`, if it has one.
bool gizmos_add_floor(Frame *frame, const SceneBounds *scene_bounds, double time);

// A small unlit cube for each light, but for those at the eye.
bool gizmos_add_markers(Frame *frame, const SceneBounds *scene_bounds);
