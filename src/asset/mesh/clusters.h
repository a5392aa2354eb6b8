// Bounding boxes for runs of triangles, which let frustum culling skip parts of a large mesh.
#pragma once

#include "asset/mesh/mesh.h"

enum { CLUSTER_TRIANGLES = 256 };

// Sorts the triangles, and sets `clusters` and `is_watertight` of a finished mesh, unless that is
// already done. False when memory runs out.
bool mesh_build_clusters(Mesh *mesh);

// Returns the box round a range of triangles.
Bounds mesh_range_bounds(const Mesh *mesh, IndexRange range);

static inline size_t mesh_cluster_count(const Mesh *mesh) {
    return (mesh_triangle_count(mesh) + CLUSTER_TRIANGLES - 1) / CLUSTER_TRIANGLES;
}

static inline IndexRange mesh_cluster_range(const Mesh *mesh, size_t cluster) {
    const size_t step = (size_t)CLUSTER_TRIANGLES * 3;
    const size_t end = (cluster + 1) * step;
    return (IndexRange){cluster * step, end < mesh->index_count ? end : mesh->index_count};
}
