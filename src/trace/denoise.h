// Blurs the noise of a few rays a pixel along surfaces, without crossing their edges. It is the
// edge-avoiding a-trous filter (Dammertz et al., 2010). As in irradiance caching (Ward et al.,
// 1988), the blur shrinks where other surfaces are near.
//
// It cannot shrink far without letting noise through, so contact shadows are kept in another way.
// The light from near surfaces and the rest are blurred widely. The share of rays that end near is
// far less noisy than light, so it is blurred only a little, and then mixes the two again.
#pragma once

#include "base/math/geometry.h"

#include <stdint.h>

// The surface at a pixel.
typedef struct {
    vec3s position;
    float pixel; // The width of a pixel there, or 0 if there is no surface.
    vec3s normal;
    float sharpness; // A neighbour has no weight once 1 - cos of their normals is 1 / sharpness.
    vec3s face;      // The triangle's normal, which says where the surface goes on.
} Guide;

// What is blurred. All of it is averaged alike.
typedef struct {
    vec4s light; // Red, green, blue, and one more value.
    vec4s near; // The part of the light that comes from near surfaces, and their share of the rays.
    vec4s shape; // A direction, and the inverse of the blur's radius in pixels.
} Signal;

// How far the filter reads.
enum { DENOISE_PASSES = 6, DENOISE_REACH = (1 << DENOISE_PASSES) - 1 };

// Room for the filter to work in, at one pixel.
typedef struct {
    uint8_t open[2]; // A bit for each of the eight directions in which no corner is in the way.
    float near_share;
} DenoiseNote;

typedef struct {
    int width, height;
    float min_radius, max_radius; // Of the blur, in pixels.
    const Guide *guides;
    Signal *signals; // Undefined where there is no surface.
    Signal *scratch;
    DenoiseNote *notes;
} NoisyImage;

// Whether a pixel has so few neighbours on its surface, as on a wire or a leaf, that the filter can
// do little for it. It reads the guides up to DENOISE_ISOLATION_REACH away.
enum { DENOISE_ISOLATION_REACH = 2 };
bool denoise_is_isolated(const NoisyImage *image, int x, int y);

// Filters `signals` in place.
void denoise(const NoisyImage *image);
