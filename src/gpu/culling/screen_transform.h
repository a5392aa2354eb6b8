// An affine transform from a mesh's model space to four numbers, and SIMD helpers, for loops that
// visit every vertex of a mesh on the CPU.
#pragma once

#include "frame/camera/view.h"

#include <stdint.h>

#ifdef __SSE__
#include <xmmintrin.h>
#endif

typedef float Float4 __attribute__((vector_size(16)));
typedef int32_t Int4 __attribute__((vector_size(16))); // Comparisons give -1 for true.

typedef struct {
    Float4 columns[4];
} ScreenTransform;

// Returns the transform to (x * w, y * w, view depth, w), where x and y are measured in cells.
// `scale` is the number of cells per unit of the view's window, and x and y are 0 at `origin` cells
// from the window's corner.
static inline ScreenTransform screen_transform_make(const View *view, mat4s to_view, vec2s scale,
                                                    float origin) {
    ScreenTransform transform;
    for (int i = 0; i < 4; i++) {
        const vec4s column = to_view.col[i];
        const float w = view->perspective ? column.z : column.w;
        transform.columns[i] =
            (Float4){(column.x - view->low.x * w) * scale.x - w * origin,
                     (column.y - view->low.y * w) * scale.y - w * origin, column.z, w};
    }
    return transform;
}

static inline Float4 screen_transform_apply(const ScreenTransform *transform, const vec3s *point) {
    return transform->columns[0] * point->x + transform->columns[1] * point->y +
           transform->columns[2] * point->z + transform->columns[3];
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

static inline bool float4_any(Int4 mask) {
#ifdef __SSE__
    return _mm_movemask_ps((Float4)mask) != 0;
#else
    return mask[0] | mask[1] | mask[2] | mask[3];
#endif
}

static inline bool float4_all(Int4 mask) {
    return !float4_any(~mask);
}

static inline Int4 float4_floor(Float4 value) {
    const Int4 truncated = __builtin_convertvector(value, Int4);
    return truncated + (value < __builtin_convertvector(truncated, Float4));
}
