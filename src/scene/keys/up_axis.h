// The axis that points up in a model file, for the object key "up" and for --up.
#pragma once

#include "base/math/geometry.h"

typedef enum { UP_X, UP_Y, UP_Z, UP_MINUS_X, UP_MINUS_Y, UP_MINUS_Z } UpAxis;

// Indexed by UpAxis, and ended by NULL.
extern const char *const up_axis_names[];

vec3s up_axis_direction(UpAxis axis);

// Whether the file's format says which way is up, and its loader turns the model to Y-up.
bool up_axis_is_declared(const char *path);

// Returns the rotation that takes `axis` to the unit vector `up`. The side that faces the automatic
// camera in a scene whose up is `axis` faces it afterwards too.
mat4s up_axis_rotation(UpAxis axis, vec3s up);
