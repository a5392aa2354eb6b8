// The inverse of shaders/tonemap.glsl.
#pragma once

#include "scene/keys/image_spec.h"

// Exposed light that the tone map turns into this colour or, if none does, into one near it.
vec3s inverse_tonemap(Tonemap tonemap, vec3s color);
