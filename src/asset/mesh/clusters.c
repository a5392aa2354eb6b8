#include "asset/mesh/clusters.h"

#include "asset/mesh/prefetch.h"
#include "asset/mesh/spatial_sort.h"
#include "asset/mesh/watertight.h"
#include "base/math/float4.h"
#include "base/threads.h"

#include <stdlib.h>

// For larger meshes, the check takes longer than culling their back faces would save.
enum { MAX_CHECKED_TRIANGLES = 1 << 20 };

enum { CLUSTERS_PER_THREAD = 1 << 10 };

static inline Float4 corner_at(const Mesh *mesh, size_t index) {
    const vec3s *position = &mesh->positions[mesh->indices[index]];
    return (Float4){position->x, position->y, position->z};
}

Bounds mesh_range_bounds(const Mesh *mesh, IndexRange range) {
    Float4 low = float4_fill(FLT_MAX);
    Float4 high = -low;
    for (size_t i = range.first; i < range.end; i += 3) {
        mesh_prefetch(mesh, i);
        const Float4 a = corner_at(mesh, i);
        const Float4 b = corner_at(mesh, i + 1);
        const Float4 c = corner_at(mesh, i + 2);
        low = float4_min(low, float4_min(a, float4_min(b, c)));
        high = float4_max(high, float4_max(a, float4_max(b, c)));
    }
    return (Bounds){VEC3(low[0], low[1], low[2]), VEC3(high[0], high[1], high[2])};
}

static void measure_clusters(void *context, size_t first, size_t end) {
    const Mesh *mesh = context;
    for (size_t cluster = first; cluster < end; cluster++) {
        mesh->clusters[cluster] = mesh_range_bounds(mesh, mesh_cluster_range(mesh, cluster));
    }
}

bool mesh_build_clusters(Mesh *mesh) {
    const size_t count = mesh_cluster_count(mesh);
    if (mesh->clusters || count == 0) {
        return true;
    }
    mesh->clusters = mesh_sort_spatially(mesh) ? calloc(count, sizeof *mesh->clusters) : NULL;
    if (!mesh->clusters) {
        return false;
    }
    parallel_ranges(count, CLUSTERS_PER_THREAD, measure_clusters, mesh);
    mesh->is_watertight = mesh->is_box;
    return mesh->is_watertight || mesh_triangle_count(mesh) >= MAX_CHECKED_TRIANGLES ||
           mesh_check_watertight(mesh, &mesh->is_watertight);
}
