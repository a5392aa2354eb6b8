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

// What is not a number becomes `low`.
static inline Four four_clamp(Four value, Four low, Four high) {
    const FourInts under = ~(value >= low);
    const FourInts over = value > high;
    return (Four)((under & (FourInts)low) | (over & (FourInts)high) |
                  (~(under | over) & (FourInts)value));
}

static inline bool four_any(FourInts truths) {
    return truths[0] | truths[1] | truths[2] | truths[3];
}

static inline FourInts four_floor(Four value) {
    const FourInts whole = __builtin_convertvector(value, FourInts);
    return whole + (value < __builtin_convertvector(whole, Four));
}
