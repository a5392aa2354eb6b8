// Casts the rays of one point of the picture.
#pragma once

#include "trace/denoise.h"
#include "trace/paths.h"

// The points of the picture that rays are cast from, and how many they cast. Each lies at the
// centre of a square of `spacing` pixels a side. The first square starts `phase` pixels outside.
typedef struct {
    float spacing; // A whole number, or a half.
    int phase[2];
    int rays;       // A power of two.
    uint32_t seed;  // Differs between the samples of a picture that are traced one by one.
    float min_blur; // The least radius over which diffuse light is blurred, in points.
} RayGrid;

// The number of points along the x or the y axis of a picture.
static inline int ray_grid_size(const RayGrid *grid, const View *view, int axis) {
    return (int)ceilf((float)((axis ? view->height : view->width) + grid->phase[axis]) /
                      grid->spacing);
}

// In `light`, w is not used. `shape` has the mean direction of the light, times its luminance.
// For a shadow catcher, both hold only the difference from the open sky.
typedef struct {
    Guide guide;
    Signal signal;
} DiffuseLight;

// The reflection is `sharp` plus `albedo` times `gathered`, which is the diffuse light on what is
// reflected. In `sharp`, w is the share of the lobe that sees the sky.
typedef struct {
    Guide guide, gathered_guide;
    Signal sharp, gathered;
    vec3s albedo;
} ReflectedLight;

// The number of diffuse rays at each pixel of a picture, over all its samples.
int gather_ray_count(const ImageSpec *image);

RayGrid ray_grid_for(const ImageSpec *image, float spacing);

// Each guide's `pixel` is 0 if the point has no light of that kind.
void gather_point(const RayScene *scene, const RayGrid *grid, Layer layer, int x, int y,
                  DiffuseLight *diffuse, ReflectedLight *reflected);
