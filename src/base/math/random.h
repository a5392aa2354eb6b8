// Stateless random numbers. Each is a function of a seed and an index, so any frame can be rendered
// independently of the others.
#pragma once

#include <math.h>
#include <stdint.h>

// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014). The result also serves as a new seed.
static inline uint64_t random_bits(uint64_t seed, uint64_t index) {
    uint64_t x = (seed ^ (seed >> 31)) * 0xd6e8feb86659fd93U + (index + 1) * 0x9e3779b97f4a7c15U;
    x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9U;
    x = (x ^ (x >> 27)) * 0x94d049bb133111ebU;
    return x ^ (x >> 31);
}

// Returns a uniform random number in [0, 1).
static inline double random_unit(uint64_t seed, uint64_t index) {
    return (double)(random_bits(seed, index) >> 11) * 0x1p-53;
}

static inline double random_between(uint64_t seed, uint64_t index, double low, double high) {
    return low + (high - low) * random_unit(seed, index);
}

// Smooth 1D value noise between -1 and 1, with a new random value at each integer `at`.
static inline double value_noise(uint64_t seed, double at) {
    const double t = at - floor(at);
    const uint64_t index = (uint64_t)(int64_t)fmod(floor(at), 0x1p62);
    const double from = random_between(seed, index, -1, 1);
    return from + (random_between(seed, index + 1, -1, 1) - from) * t * t * (3 - 2 * t);
}
