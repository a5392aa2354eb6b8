// An affine function from a mesh's space to four numbers, for loops over all of a mesh.
#pragma once

#include "base/geometry.h"

#include <stdint.h>

typedef float Four __attribute__((vector_size(16)));
typedef int32_t FourInts __attribute__((vector_size(16))); // comparisons give -1 for true

typedef struct {
    Four columns[4];
} Gauge;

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
