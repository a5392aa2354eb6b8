// Tells whether a mesh is a solid, whose triangles' backs cannot be seen from outside.
#pragma once

#include "model/mesh.h"

// For a finished mesh of triangles. It is a solid if it is closed, each of its pieces faces
// outwards, and rays from all sides find no part turned inside out. False when memory runs out.
bool mesh_check_solid(const Mesh *mesh, bool *is_solid);
