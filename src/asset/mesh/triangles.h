// Prepares indexed triangles in place, for meshes that are too large to copy into a FaceSet. The
// meshes have no tangents or second UVs, and have not been through mesh_finish. Each function
// returns false when memory runs out.
#pragma once

#include "asset/mesh/mesh.h"

// Removes the vertices that no index names.
bool triangles_drop_unused(Mesh *mesh);

// Makes the normals that faces_add_normals would for SMOOTHING_BY_ANGLE. Vertices are split at
// creases, and identical ones are merged.
bool triangles_add_normals(Mesh *mesh);

// Makes one normal for each vertex, the plain mean of those of its triangles.
bool triangles_add_rough_normals(Mesh *mesh);
