// Maths functions without branches or library calls, so that loops that use them are vectorised.
// The relative error is about one part in a million.
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

static inline int32_t float_to_bits(float value) {
    int32_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline float float_from_bits(int32_t bits) {
    float value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

// A branchless select. GCC does not vectorise ?: on floats, because evaluating the unused side
// might trap.
static inline float select_float(bool condition, float yes, float no) {
    const int32_t mask = -(int32_t)condition;
    return float_from_bits((float_to_bits(yes) & mask) | (float_to_bits(no) & ~mask));
}

static inline float max_float(float a, float b) {
    return select_float(a > b, a, b);
}

static inline float saturate(float value) {
    return select_float(value > 1, 1, max_float(value, 0));
}

// x must be above 0. Dividing the float's bits by three gives a first estimate, and each step of
// Halley's method cubes the error.
static inline float cube_root(float x) {
    float root = float_from_bits((int32_t)((float)float_to_bits(x) * (1 / 3.0F)) + (254 << 23) / 3);
#pragma GCC unroll 2
    for (int step = 0; step < 2; step++) {
        const float cube = root * root * root;
        root *= (cube + x + x) / (cube + cube + x);
    }
    return root;
}

// The exponent must be from 0 to 1. A base of 1e-20 or less gives 0.
static inline float power(float base, float exponent) {
    const float ln2 = 0.69314718F;
    // base = 2^scale m, with m within a factor of sqrt 2 of 1, and ln m = 2 artanh t.
    const int32_t scale = (float_to_bits(base) - float_to_bits(0.70710678F)) >> 23;
    const float m = float_from_bits(float_to_bits(base) - scale * (1 << 23));
    const float t = (m - 1) / (m + 1);
    const float tt = t * t;
    const float ln_m = t * (2 + tt * (2 / 3.0F + tt * (2 / 5.0F + tt * (2 / 7.0F))));
    const float octaves = exponent * ((float)scale + ln_m * (1 / ln2));
    // The result is the nearest power of two, built from a biased exponent, times a Taylor series
    // for the remainder.
    const int32_t biased = (int32_t)(octaves + 127.5F);
    const float r = (octaves - (float)(biased - 127)) * ln2;
    const float tail = 1 / 6.0F + r * (1 / 24.0F + r * (1 / 120.0F + r * (1 / 720.0F)));
    const float series = 1 + r * (1 + r * (0.5F + r * tail));
    return select_float(base > 1e-20F, series * float_from_bits(biased << 23), 0);
}
