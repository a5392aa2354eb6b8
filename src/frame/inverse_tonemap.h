// The inverse of shaders/tonemap.glsl.
#pragma once

#include "scene/keys/image_spec.h"

// Returns the linear colour, after exposure, that the tone map turns into `color`. If there is no
// such colour, the result maps to a colour near `color`.
vec3s inverse_tonemap(Tonemap tonemap, vec3s color);
