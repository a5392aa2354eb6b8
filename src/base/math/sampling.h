// Random and low-discrepancy numbers for Monte Carlo integration. All are pure functions of their
// arguments, so results never depend on threads or on what was drawn before.
#pragma once

#include "base/math/geometry.h"

#include <stdint.h>

// Mixes the bits of a number thoroughly.
static inline uint32_t mix_bits(uint32_t x) {
    x = (x ^ x >> 16) * 0x7feb352dU;
    x = (x ^ x >> 15) * 0x846ca68bU;
    return x ^ x >> 16;
}

// From 0 up to, but not including, 1.
static inline float unit_from_bits(uint32_t bits) {
    return (float)(int32_t)(bits >> 8) * 0x1p-24F;
}

// Any value is a valid seed.
typedef uint32_t Rng;

static inline float rng_next(Rng *rng) {
    *rng += 0x9e3779b9U;
    return unit_from_bits(mix_bits(*rng));
}

static inline vec2s rng_next_2d(Rng *rng) {
    const float x = rng_next(rng);
    return (vec2s){{x, rng_next(rng)}};
}

// Point `index` of a shuffled and Owen-scrambled Sobol sequence in the unit square (Burley,
// "Practical Hash-based Owen Scrambling", 2020). Each aligned run of 2^n points is stratified.
vec2s sobol_point(uint32_t index, uint32_t seed);

// Numbers pixels along a Z curve. Pixels that take consecutive runs of one Sobol sequence in this
// order are stratified together with their neighbours (Ahmed and Wonka, "Screen-Space Blue-Noise
// Diffusion of Monte Carlo Sampling Error", 2020), so that their errors cancel under a blur.
uint32_t morton_index(uint32_t x, uint32_t y);

// A permutation of the numbers below `count`.
uint32_t shuffled_index(uint32_t index, uint32_t count, uint32_t seed);

// Point `index` of `count` that cover the unit square evenly, and whose mean is its centre.
vec2s lattice_point(uint32_t index, uint32_t count);

// The same for the disc of radius 1 round the origin.
vec2s disc_point(uint32_t index, uint32_t count);

// Maps the unit square to that disc, keeping areas.
vec2s square_to_disc(vec2s point);

// Maps the unit square to directions round the unit vector `normal`, with a density of cos / pi.
vec3s cosine_direction(vec3s normal, vec2s point);

// Maps the unit square to the GGX microfacet normals that are visible from `view` (Dupuy and
// Benyoub, "Sampling Visible GGX Normals with Spherical Caps", 2023).
vec3s ggx_visible_normal(vec3s normal, vec3s view, float alpha, vec2s point);
