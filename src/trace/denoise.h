// Blurs the noise of a few rays a pixel along surfaces, without crossing their edges. It is the
// edge-avoiding a-trous filter (Dammertz et al., 2010). As in irradiance caching (Ward et al.,
// 1988), the blur shrinks where other surfaces are near, which keeps contact shadows.
#pragma once

#include "base/math/geometry.h"

// The surface at a pixel.
typedef struct {
    vec3s position;
    float pixel; // The width of a pixel there, or 0 if there is no surface.
    vec3s normal;
    float sharpness; // A neighbour has no weight once 1 - cos of their normals is 1 / sharpness.
} Guide;

// What is blurred. All of it is averaged alike.
typedef struct {
    vec4s light; // Red, green, blue, and one more value.
    vec3s direction;
    float inverse_radius; // Of the blur, in pixels.
} Signal;

// How far the filter reads.
enum { DENOISE_PASSES = 6, DENOISE_REACH = (1 << DENOISE_PASSES) - 1 };

typedef struct {
    int width, height;
    const Guide *guides;
    Signal *signals;
    Signal *scratch; // As large as `signals`. Both are undefined where there is no surface.
} NoisyImage;

// Filters `signals` in place.
void denoise(const NoisyImage *image);
