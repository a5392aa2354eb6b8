// Sorts a mesh's triangles along a Morton curve, so that neighbours are drawn together. Scans often
// come in a scattered order, which defeats the vertex cache and the caches of the shadow maps.
#pragma once

#include "asset/mesh/mesh.h"

// For a finished mesh of triangles. It changes no pixel: of overlapping coplanar triangles the last
// one drawn is seen, so a mesh with UVs or colours keeps its order. False when memory runs out.
bool mesh_sort_spatially(Mesh *mesh);
