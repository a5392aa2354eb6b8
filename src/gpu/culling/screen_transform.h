// An affine function from a mesh's space to four numbers, for loops over all of a mesh.
#pragma once

#include "frame/camera/view.h"

#include <stdint.h>

typedef float Float4 __attribute__((vector_size(16)));
typedef int32_t Int4 __attribute__((vector_size(16))); // comparisons give -1 for true

typedef struct {
    Float4 columns[4];
} ScreenTransform;

// To x and y times w, the depth, and w. `scale` counts cells in a unit of the view's window, and
// x and y are 0 at `origin` cells from its corner.
static inline ScreenTransform screen_transform_make(const View *view, mat4s to_view, vec2s scale,
                                                    float origin) {
    ScreenTransform gauge;
    for (int i = 0; i < 4; i++) {
        const vec4s at = to_view.col[i];
        const float w = view->perspective ? at.z : at.w;
        gauge.columns[i] = (Float4){(at.x - view->low.x * w) * scale.x - w * origin,
                                    (at.y - view->low.y * w) * scale.y - w * origin, at.z, w};
    }
    return gauge;
}

static inline Float4 screen_transform_apply(const ScreenTransform *gauge, const vec3s *point) {
    return gauge->columns[0] * point->x + gauge->columns[1] * point->y +
           gauge->columns[2] * point->z + gauge->columns[3];
}

static inline Float4 float4_choose(Int4 truths, Float4 if_true, Float4 if_false) {
    return (Float4)((truths & (Int4)if_true) | (~truths & (Int4)if_false));
}

// These give `b` where either is not a number.
static inline Float4 float4_min(Float4 a, Float4 b) {
    return float4_choose(a < b, a, b);
}

static inline Float4 float4_max(Float4 a, Float4 b) {
    return float4_choose(a > b, a, b);
}

// What is not a number becomes `low`.
static inline Float4 float4_clamp(Float4 value, Float4 low, Float4 high) {
    return float4_min(float4_max(value, low), high);
}

static inline bool float4_any(Int4 truths) {
    return truths[0] | truths[1] | truths[2] | truths[3];
}

static inline Int4 float4_floor(Float4 value) {
    const Int4 whole = __builtin_convertvector(value, Int4);
    return whole + (value < __builtin_convertvector(whole, Float4));
}
