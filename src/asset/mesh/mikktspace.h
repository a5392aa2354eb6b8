// Tangents in MikkTSpace, the convention that glTF prescribes and that most normal maps are baked
// in. See Morten Mikkelsen, "Simulation of Wrinkled Surfaces Revisited" (2008).
#pragma once

#include "asset/mesh/mesh.h"

// Gives the mesh tangents that follow its first or second UVs. Where the triangles at a vertex need
// different tangents, copies of the vertex are appended to all the mesh's arrays. The triangles
// keep their order, so a mesh that has been through mesh_finish stays valid, with a new hash.
//
// If vertices were added and `sources` is not NULL, *sources is set to an array that gives, for
// every vertex, the one that it is a copy of, or itself. The caller frees it. Otherwise it is NULL.
//
// Does nothing for lines and points, or a mesh that has tangents already, or lacks those UVs.
bool mesh_add_mikktspace_tangents(Mesh *mesh, int uv_set, uint32_t **sources, Error *error);
