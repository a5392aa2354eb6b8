// Samples emissive triangles as lights, since rays would seldom hit a small one by chance.
//
// A ray that does hit one must not count it twice. The two ways share its light by the balance
// heuristic (Veach and Guibas, "Optimally Combining Sampling Techniques", 1995), which assumes one
// sample of the emitters for every `period` cosine-weighted rays.
#pragma once

#include "trace/rays.h"

typedef struct {
    const Draw *draw;
    uint32_t triangle;
    float brightness; // Roughly, over the triangle.
    double end;       // The power of this triangle and all before it.
} Emitter;

// A zeroed one is empty.
typedef struct {
    ARRAY(Emitter) triangles;
    ARRAY(size_t) first; // For each of the frame's draws, its first triangle, or SIZE_MAX.
    double power; // The sum of area times brightness. If it is 0, there is nothing to sample.
    uint32_t period;
} Emitters;

// Returns false when memory runs out.
bool emitters_update(Emitters *emitters, const Surfaces *surfaces);
void emitters_destroy(Emitters *emitters);

// Estimates this way's share of the light that a white diffuse surface would show. It also gives
// the ray to the emitter.
vec3s emitters_sample(const Emitters *emitters, const Surfaces *surfaces, const SurfacePoint *point,
                      vec2s where, Rng *rng, Ray *ray);

// The share of the emission at `hit` that counts for a cosine-weighted ray from `point`.
float emitters_ray_share(const Emitters *emitters, const Surfaces *surfaces,
                         const SurfacePoint *point, vec3s direction, const Hit *hit);
