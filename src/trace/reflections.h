// Traces what a glossy surface reflects.
#pragma once

#include "trace/paths.h"

// The lobe of a visible surface that gets reflections.
typedef struct {
    vec3s normal;
    float roughness;
    float strength; // Roughly how much it reflects head-on, from 0 to 1.
} Lobe;

// Returns false if the surface reflects too little or too vaguely to need rays of its own.
bool reflection_lobe(const Surfaces *surfaces, const Hit *hit, const SurfacePoint *point,
                     float width, Lobe *lobe);

// What one ray finds. Its radiance is `light` plus `albedo` times the light gathered at `point`,
// which is kept apart so that its noise can be blurred while the reflection stays sharp.
typedef struct {
    float weight; // Relative to the lobe's other rays.
    bool is_sky;  // It hit nothing. The shader then reads the sky, and multiplies it by `passed`.
    float passed;
    float distance; // The length of the whole way.
    vec3s light, albedo;
    SurfacePoint point; // Valid unless `albedo` is black.
} Reflection;

// The camera's ray arrives in `direction`, and stands for a beam of `width` at the surface, which
// widens by `spread` in each unit of length. Rays with consecutive indices are stratified.
typedef struct {
    vec3s direction;
    float width, spread;
} Beam;

Reflection reflection_trace(const RayScene *scene, const SurfacePoint *point, const Lobe *lobe,
                            Beam beam, uint32_t index, uint32_t seed);
