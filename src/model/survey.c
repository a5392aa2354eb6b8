#include "model/survey.h"

#include "base/random.h"

#include <stdlib.h>
#include <string.h>

static uint32_t root_of(uint32_t *parents, uint32_t vertex) {
    while (parents[vertex] != vertex) {
        vertex = parents[vertex] = parents[parents[vertex]];
    }
    return vertex;
}

// `parents` has room for each vertex.
static bool is_one_piece(const Mesh *mesh, uint32_t *parents) {
    for (uint32_t i = 0; i < mesh->vertex_count; i++) {
        parents[i] = i;
    }
    size_t pieces = mesh->vertex_count;
    for (size_t i = 0; i < mesh->index_count; i += 3) {
        const uint32_t first = root_of(parents, mesh->indices[i]);
        for (size_t corner = i + 1; corner < i + 3; corner++) {
            const uint32_t other = root_of(parents, mesh->indices[corner]);
            parents[other] = first;
            pieces -= other != first;
        }
    }
    return pieces == 1;
}

static uint64_t place_of(vec3s point) {
    uint32_t bits[3];
    point = glms_vec3_adds(point, 0); // makes -0 into 0
    memcpy(bits, point.raw, sizeof bits);
    return random_bits((uint64_t)bits[0] << 32 | bits[1], bits[2]);
}

// In a closed surface each edge is walked once each way, so any number that changes sign with an
// edge's direction adds up to 0. Its volume is positive if it faces outwards.
static bool is_closed_and_outward(const Mesh *mesh) {
    const vec3s middle = bounds_center(mesh->bounds);
    const float scale = 1 / fmaxf(bounds_radius(mesh->bounds), 1e-30F);
    uint64_t sum = 0;
    double volume = 0;
    for (size_t i = 0; i < mesh->index_count; i += 3) {
        uint64_t places[3];
        vec3s corners[3];
        for (size_t c = 0; c < 3; c++) {
            places[c] = place_of(mesh->positions[mesh->indices[i + c]]);
            corners[c] = glms_vec3_scale(
                glms_vec3_sub(mesh->positions[mesh->indices[i + c]], middle), scale);
        }
        for (size_t c = 0; c < 3; c++) {
            const uint64_t from = places[c];
            const uint64_t to = places[(c + 1) % 3];
            sum += from * (to >> 17) - to * (from >> 17);
        }
        volume += glms_vec3_dot(corners[0], glms_vec3_cross(corners[1], corners[2]));
    }
    return sum == 0 && volume > 0;
}

bool mesh_survey(Mesh *mesh, Arena *arena) {
    const size_t count = mesh_cluster_count(mesh);
    if (mesh->clusters || count == 0) {
        return true;
    }
    Bounds *clusters = arena_alloc(arena, count, sizeof *clusters);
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
    // Of several pieces, one might be inside out.
    mesh->is_solid = mesh->is_box;
    if (!mesh->is_solid && is_closed_and_outward(mesh)) {
        uint32_t *parents = calloc(mesh->vertex_count, sizeof *parents);
        mesh->is_solid = parents && is_one_piece(mesh, parents);
        free(parents);
    }
    return true;
}
