// A smooth curve through points, addressed by the distance along it.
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
    const double *distances; // at even steps of each segment's parameter, from 0
    size_t step_count;
    double length; // 0 if all the points coincide
} Spline;

// Points that repeat their neighbour are dropped. False when memory runs out.
bool spline_create(Spline *spline, const vec3s *points, size_t count, bool closed, Arena *arena);

// The point at a distance, and the unit tangent there. The length must not be 0. A closed curve
// goes round and round, and an open one runs straight on beyond its ends.
vec3s spline_at(const Spline *spline, double distance, vec3s *tangent);
