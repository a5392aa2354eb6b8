// The light that reaches the points that rays hit straight from the lights and the sky.
// Like the shaders' light, it is divided by pi: it is what a white diffuse surface would show.
#pragma once

#include "trace/rays.h"

// One point on one light, as seen from a surface.
typedef struct {
    const Light *light;
    vec3s direction; // Towards the light.
    vec3s color;     // What arrives, before the cosine at the surface.
} LightSample;

enum { MAX_LIGHT_SAMPLES = 4 };

// Estimates the sum of all lights, with their shadows, from at most `count` of them. Lights are
// chosen by their brightness at the point. `where` picks the place on each. Returns how many
// samples it gives.
int direct_light_sample(const Surfaces *surfaces, const SurfacePoint *point, vec2s where, int count,
                        Rng *rng, LightSample *samples);

// The radiance of the area lights that a ray crosses.
vec3s direct_light_crossed(const Frame *frame, const Ray *ray);

// In place of a roughness, for diffuse rays. The environment is then only just blurred enough to
// smooth out small bright spots.
#define DIFFUSE_SKY (-1.0F)

// The radiance of `ambient` and of the environment or the studio, blurred for this roughness.
vec3s direct_light_sky(const Frame *frame, vec3s direction, float roughness);
