#include "asset/mesh/clusters.h"

#include "asset/mesh/spatial_sort.h"
#include "asset/mesh/watertight.h"

#include <stdlib.h>

// For larger meshes, the check takes longer than culling their back faces would save.
enum { MAX_CHECKED_TRIANGLES = 1 << 20 };

bool mesh_build_clusters(Mesh *mesh) {
    const size_t count = mesh_cluster_count(mesh);
    if (mesh->clusters || count == 0) {
        return true;
    }
    Bounds *clusters = mesh_sort_spatially(mesh) ? calloc(count, sizeof *clusters) : NULL;
    if (!clusters) {
        return false;
    }
    for (size_t cluster = 0; cluster < count; cluster++) {
        const IndexRange range = mesh_cluster_range(mesh, cluster);
        Bounds box = BOUNDS_EMPTY;
        for (size_t i = range.first; i < range.end; i++) {
            box = bounds_with_point(box, mesh->positions[mesh->indices[i]]);
        }
        clusters[cluster] = box;
    }
    mesh->clusters = clusters;
    mesh->is_watertight = mesh->is_box;
    return mesh->is_watertight || mesh_triangle_count(mesh) >= MAX_CHECKED_TRIANGLES ||
           mesh_check_watertight(mesh, &mesh->is_watertight);
}
