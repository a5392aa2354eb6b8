// Cuts polygons into triangles.
#pragma once

#include "base/math/geometry.h"

#include <stdint.h>

// Writes 3 x (count - 2) indices into `points`, wound as the polygon is; count is 3 or more. The
// polygon may be concave or bent, and may repeat points, as one with a hole does. If it crosses
// itself, triangles may overlap. False when memory runs out.
bool polygon_triangulate(const vec3s *points, uint32_t count, uint32_t *triangles);
