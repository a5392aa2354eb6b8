// Finds the positions that coincide, as they do where a file repeats vertices along a seam.
#pragma once

#include "base/math/geometry.h"

#include <stdint.h>

// Sets first[i] to the lowest index of a position that coincides with positions[i]. The result does
// not depend on the unit of length. Returns false when memory runs out.
bool weld_positions(const vec3s *positions, size_t count, uint32_t *first);
