// Casts rays through a frame's surfaces, passing those that their materials let them pass.
#pragma once

#include "trace/surface.h"

// The camera sees up to two surfaces that rays light at each pixel.
typedef enum {
    LAYER_SOLID,   // The nearest that is opaque, or a shadow catcher.
    LAYER_BLENDED, // The nearest that is blended or glass, if it is in front of that.
    LAYER_COUNT,
} Layer;

// The camera's ray through a point of the picture, given in pixels.
Ray ray_from_camera(const View *view, float x, float y);

// The width of a pixel at a distance along one of the camera's rays.
float ray_pixel_width(const View *view, const Ray *ray, float distance);

// Finds the surface of a layer that the rasteriser draws along one of the camera's rays.
bool ray_find_visible(const Surfaces *surfaces, Ray ray, Layer layer, Hit *hit);

// Finds the surface at which a ray scatters. It passes glass without bending, and is tinted by
// multiplying `throughput`. It passes half-clear surfaces by chance.
bool ray_find_scattering(const Surfaces *surfaces, Ray ray, float width, Rng *rng,
                         vec3s *throughput, Hit *hit);

// The share of a light that gets along the ray, by the same rules as in shadow maps.
vec3s ray_shadow(const Surfaces *surfaces, Ray ray);
