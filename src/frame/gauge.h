// An affine function from a mesh's space to four numbers, for loops over all of a mesh.
#pragma once

#include "frame/view.h"

#include <stdint.h>

typedef float Four __attribute__((vector_size(16)));
typedef int32_t FourInts __attribute__((vector_size(16))); // comparisons give -1 for true

typedef struct {
    Four columns[4];
} Gauge;

// To x and y times w, the depth, and w. `scale` counts cells in a unit of the view's window, and
// x and y are 0 at `origin` cells from its corner.
static inline Gauge gauge_to_picture(const View *view, mat4s to_view, vec2s scale, float origin) {
    Gauge gauge;
    for (int i = 0; i < 4; i++) {
        const vec4s at = to_view.col[i];
        const float w = view->perspective ? at.z : at.w;
        gauge.columns[i] = (Four){(at.x - view->low.x * w) * scale.x - w * origin,
                                  (at.y - view->low.y * w) * scale.y - w * origin, at.z, w};
    }
    return gauge;
}

static inline Four gauge_at(const Gauge *gauge, const vec3s *point) {
    return gauge->columns[0] * point->x + gauge->columns[1] * point->y +
           gauge->columns[2] * point->z + gauge->columns[3];
}

static inline Four four_choose(FourInts truths, Four if_true, Four if_false) {
    return (Four)((truths & (FourInts)if_true) | (~truths & (FourInts)if_false));
}

// These give `b` where either is not a number.
static inline Four four_min(Four a, Four b) {
    return four_choose(a < b, a, b);
}

static inline Four four_max(Four a, Four b) {
    return four_choose(a > b, a, b);
}

// What is not a number becomes `low`.
static inline Four four_clamp(Four value, Four low, Four high) {
    return four_min(four_max(value, low), high);
}

static inline bool four_any(FourInts truths) {
    return truths[0] | truths[1] | truths[2] | truths[3];
}

static inline FourInts four_floor(Four value) {
    const FourInts whole = __builtin_convertvector(value, FourInts);
    return whole + (value < __builtin_convertvector(whole, Four));
}
