#include "asset/mesh/spatial_sort.h"

#include <stdlib.h>
#include <string.h>

// Smaller meshes gain nothing. Larger ones would need much more memory while they are sorted.
enum { MIN_TRIANGLES = 8192, MAX_TRIANGLES = 1 << 20 };

enum { AXIS_BITS = 5, CELLS_PER_AXIS = 1 << AXIS_BITS, CELLS = 1 << 3 * AXIS_BITS };

static uint16_t morton_cell(const Mesh *mesh, vec3s scale, uint32_t vertex) {
    const vec3s at = glms_vec3_mul(glms_vec3_sub(mesh->positions[vertex], mesh->bounds.min), scale);
    unsigned cell = 0;
    for (int axis = 0; axis < 3; axis++) {
        const unsigned index =
            (unsigned)(at.raw[axis] < CELLS_PER_AXIS ? at.raw[axis] : CELLS_PER_AXIS - 1);
        for (int bit = 0; bit < AXIS_BITS; bit++) {
            cell |= (index >> bit & 1) << (3 * bit + axis);
        }
    }
    return (uint16_t)cell;
}

// A counting sort by the cell of each triangle's first corner.
bool mesh_sort_spatially(Mesh *mesh) {
    const size_t count = mesh_triangle_count(mesh);
    if (count < MIN_TRIANGLES || count > MAX_TRIANGLES || mesh->uvs || mesh->second_uvs ||
        mesh->colors) {
        return true;
    }
    uint16_t *cells = calloc(count, sizeof *cells);
    uint32_t *starts = calloc(CELLS + 1, sizeof *starts);
    uint32_t *sorted = calloc(count, 3 * sizeof *sorted);
    const bool ok = cells && starts && sorted;
    if (ok) {
        const vec3s size = glms_vec3_maxv(bounds_size(mesh->bounds), glms_vec3_fill(1e-30F));
        const vec3s scale = glms_vec3_div(glms_vec3_fill(CELLS_PER_AXIS), size);
        for (size_t i = 0; i < count; i++) {
            cells[i] = morton_cell(mesh, scale, mesh->indices[i * 3]);
            starts[cells[i] + 1]++;
        }
        for (size_t cell = 0; cell < CELLS; cell++) {
            starts[cell + 1] += starts[cell];
        }
        for (size_t i = 0; i < count; i++) {
            memcpy(sorted + (size_t)starts[cells[i]]++ * 3, mesh->indices + i * 3,
                   3 * sizeof *sorted);
        }
        memcpy(mesh->indices, sorted, count * 3 * sizeof *sorted);
    }
    free(cells);
    free(starts);
    free(sorted);
    return ok;
}
