// Facts about a mesh that let a pass skip triangles which cannot show. They change no pixel.
#pragma once

#include "asset/mesh/mesh.h"
#include "base/arena.h"

enum { CLUSTER_TRIANGLES = 256 };

// Sets `clusters` and `is_watertight` of a finished mesh, once. False when memory runs out.
bool mesh_build_clusters(Mesh *mesh, Arena *arena);

static inline size_t mesh_cluster_count(const Mesh *mesh) {
    return (mesh_triangle_count(mesh) + CLUSTER_TRIANGLES - 1) / CLUSTER_TRIANGLES;
}

static inline IndexRange mesh_cluster_range(const Mesh *mesh, size_t cluster) {
    const size_t step = (size_t)CLUSTER_TRIANGLES * 3;
    const size_t end = (cluster + 1) * step;
    return (IndexRange){cluster * step, end < mesh->index_count ? end : mesh->index_count};
}
