// Polygon triangulation.
#pragma once

#include "base/math/geometry.h"

#include <stdint.h>

// Writes 3 x (count - 2) indices into `points` to `triangles`, with the polygon's winding order.
// `count` is 3 or more. The polygon may be concave or non-planar, and may repeat points, as a
// polygon with a bridge to a hole does. If it intersects itself, triangles may overlap. Returns
// false when memory runs out.
bool polygon_triangulate(const vec3s *points, uint32_t count, uint32_t *triangles);
