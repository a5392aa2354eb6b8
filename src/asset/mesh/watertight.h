// Tells whether a mesh is a solid, whose fronts hide its backs from outside.
#pragma once

#include "asset/mesh/mesh.h"

// For a finished mesh of triangles. It is a solid if it is closed, each of its pieces faces
// outwards, and no piece pokes through itself as far as grids of up to 32x32 rays can tell; a
// thinner lobe may be missed. False when memory runs out.
bool mesh_check_watertight(const Mesh *mesh, bool *is_watertight);
