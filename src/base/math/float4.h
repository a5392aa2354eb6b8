// Four floats in a SIMD register, for loops that visit every vertex of a mesh.
#pragma once

#include <stdbool.h>
#include <stdint.h>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

typedef float Float4 __attribute__((vector_size(16)));
typedef int32_t Int4 __attribute__((vector_size(16))); // Comparisons give -1 for true.

static inline Float4 float4_fill(float value) {
    return (Float4){value, value, value, value};
}

static inline Float4 float4_select(Int4 mask, Float4 if_true, Float4 if_false) {
    return (Float4)((mask & (Int4)if_true) | (~mask & (Int4)if_false));
}

// float4_min and float4_max return `b` in each lane where either argument is NaN.
static inline Float4 float4_min(Float4 a, Float4 b) {
#ifdef __SSE__
    return _mm_min_ps(a, b);
#else
    return float4_select(a < b, a, b);
#endif
}

static inline Float4 float4_max(Float4 a, Float4 b) {
#ifdef __SSE__
    return _mm_max_ps(a, b);
#else
    return float4_select(a > b, a, b);
#endif
}

// A NaN becomes `low`.
static inline Float4 float4_clamp(Float4 value, Float4 low, Float4 high) {
    return float4_min(float4_max(value, low), high);
}

static inline Float4 float4_abs(Float4 value) {
    return (Float4)((Int4)value & INT32_MAX);
}

// Returns a bit for each lane that is true.
static inline unsigned float4_bits(Int4 mask) {
#ifdef __SSE__
    return (unsigned)_mm_movemask_ps((Float4)mask);
#else
    return (unsigned)((mask[0] & 1) | (mask[1] & 2) | (mask[2] & 4) | (mask[3] & 8));
#endif
}

static inline bool float4_any(Int4 mask) {
    return float4_bits(mask) != 0;
}

static inline bool float4_all(Int4 mask) {
    return !float4_any(~mask);
}

static inline Int4 float4_floor(Float4 value) {
    const Int4 truncated = __builtin_convertvector(value, Int4);
    return truncated + (value < __builtin_convertvector(truncated, Float4));
}
