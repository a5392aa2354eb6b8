// A smooth curve through points, parameterised by arc length.
//
// It is a centripetal Catmull-Rom spline, which never loops or forms a cusp between two points
// (Yuksel, Schaefer and Keyser, "On the parameterization of Catmull-Rom curves", 2009).
#pragma once

#include "base/arena.h"
#include "base/math/geometry.h"

typedef struct {
    const vec3s *points;
    size_t point_count;
    bool closed;
    const double *distances; // cumulative arc length, from 0, at even steps of each segment
    size_t step_count;
    double length; // 0 if all the points coincide
} Spline;

// Consecutive duplicate points are dropped. The spline's arrays are allocated from `arena`. Returns
// false when memory runs out.
bool spline_create(Spline *spline, const vec3s *points, size_t count, bool closed, Arena *arena);

// Returns the point at an arc length, and stores the unit tangent there. The spline's length must
// not be 0. A closed curve wraps around, and an open curve continues straight beyond its ends.
vec3s spline_at(const Spline *spline, double distance, vec3s *tangent);
