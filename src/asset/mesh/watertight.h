// Tests whether a mesh is a solid, whose back faces are never visible from outside.
#pragma once

#include "asset/mesh/mesh.h"

// The mesh must consist of triangles and have been through mesh_finish. It is watertight if it is
// closed, each connected component faces outwards, and no component intersects itself. The last
// test uses grids of up to 32x32 rays, so it may miss a thin lobe. Returns false when memory runs
// out.
bool mesh_check_watertight(const Mesh *mesh, bool *is_watertight);
