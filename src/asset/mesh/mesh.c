#include "asset/mesh/mesh.h"

#include "base/threads.h"

#include <stdlib.h>

enum { VERTICES_PER_THREAD = 1 << 15 };

// On a sphere of radius r, dot(p - q, n_p - n_q) is L^2 / r for an edge of length L. The surface
// is L^2 / 8r above the edge's middle, and at most L^2 / 6r above a triangle with no longer edge.
static inline float edge_bulge(const Mesh *mesh, uint32_t from, uint32_t to) {
    const vec3s *p = &mesh->positions[from];
    const vec3s *q = &mesh->positions[to];
    const vec4s *m = &mesh->normals[from];
    const vec4s *n = &mesh->normals[to];
    const float bend = (p->x - q->x) * (m->x - n->x) + (p->y - q->y) * (m->y - n->y) +
                       (p->z - q->z) * (m->z - n->z);
    return bend * (1.0F / 6);
}

// Each thread writes only the bulges of its own range of vertices.
static void measure_bulges(void *context, size_t first, size_t end) {
    const Mesh *mesh = context;
    const size_t count = end - first;
    for (size_t i = 0; i < mesh_triangle_count(mesh); i++) {
        const uint32_t *at = &mesh->indices[i * 3];
        if (at[0] - first >= count && at[1] - first >= count && at[2] - first >= count) {
            continue;
        }
        const float edges[] = {edge_bulge(mesh, at[0], at[1]), edge_bulge(mesh, at[1], at[2]),
                               edge_bulge(mesh, at[2], at[0])};
#pragma GCC unroll 3
        for (int k = 0; k < 3; k++) {
            if (at[k] - first < count) {
                float *bulge = &mesh->normals[at[k]].w;
                *bulge = glm_max(edges[k], glm_max(edges[(k + 2) % 3], *bulge));
            }
        }
    }
}

static Hash hash_array(Hash hash, const void *items, size_t count, size_t item_size) {
    return hash_bytes(hash, items, items ? count * item_size : 0);
}

void mesh_finish(Mesh *mesh) {
    Bounds bounds = BOUNDS_EMPTY;
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        bounds = bounds_with_point(bounds, mesh->positions[i]);
        if (mesh->normals) {
            mesh->normals[i].w = 0;
        }
    }
    mesh->bounds = bounds;
    if (mesh->normals && !mesh->flat) {
        parallel_ranges(mesh->vertex_count, VERTICES_PER_THREAD, measure_bulges, mesh);
    }
    mesh->max_bulge = 0;
    for (size_t i = 0; mesh->normals && i < mesh->vertex_count; i++) {
        mesh->max_bulge = glm_max(mesh->normals[i].w, mesh->max_bulge);
    }
    Hash hash = hash_array(0, mesh->positions, mesh->vertex_count, sizeof *mesh->positions);
    hash = hash_array(hash, mesh->normals, mesh->vertex_count, sizeof *mesh->normals);
    hash = hash_array(hash, mesh->uvs, mesh->vertex_count, sizeof *mesh->uvs);
    hash = hash_array(hash, mesh->colors, mesh->vertex_count, sizeof *mesh->colors);
    if (mesh->second_uvs || mesh->tangents || mesh->primitive != PRIMITIVE_TRIANGLES) {
        hash = hash_array(hash, mesh->second_uvs, mesh->vertex_count, sizeof *mesh->second_uvs);
        hash = hash_array(hash, mesh->tangents, mesh->vertex_count, sizeof *mesh->tangents);
        hash = HASH_VALUE(hash, mesh->primitive);
    }
    hash = mesh->flat ? HASH_VALUE(hash, mesh->flat) : hash;
    mesh->hash = hash_array(hash, mesh->indices, mesh->index_count, sizeof *mesh->indices);
}

void mesh_set_flat_normals(Mesh *mesh) {
    const vec3s none = VEC3(0, 0, 0);
    for (size_t i = 0; i < mesh->index_count; i += 3) {
        const uint32_t *corner = &mesh->indices[i];
        const vec3s origin = mesh->positions[corner[0]];
        // With unit edges, the product neither overflows nor vanishes at any scale.
        const vec3s e1 = normalize_or(glms_vec3_sub(mesh->positions[corner[1]], origin), none);
        const vec3s e2 = normalize_or(glms_vec3_sub(mesh->positions[corner[2]], origin), none);
        mesh->normals[corner[0]] = mesh->normals[corner[1]] = mesh->normals[corner[2]] =
            glms_vec4(normalize_or(glms_vec3_cross(e1, e2), VEC3(0, 1, 0)), 0);
    }
}

// The directions in which u and v grow, summed over the triangles round a vertex.
typedef struct {
    vec3s along_u, along_v;
} UvAxes;

static void add_triangle_axes(const Mesh *mesh, const vec2s *uvs, const uint32_t corner[3],
                              UvAxes *sums) {
    const vec3s e1 = glms_vec3_sub(mesh->positions[corner[1]], mesh->positions[corner[0]]);
    const vec3s e2 = glms_vec3_sub(mesh->positions[corner[2]], mesh->positions[corner[0]]);
    const vec2s d1 = glms_vec2_sub(uvs[corner[1]], uvs[corner[0]]);
    const vec2s d2 = glms_vec2_sub(uvs[corner[2]], uvs[corner[0]]);
    const double uv_area = (double)d1.x * d2.y - (double)d2.x * d1.y;
    if (uv_area == 0) {
        return;
    }
    // Only directions are summed, so that a triangle with squashed UVs cannot outvote the rest.
    const float sign = uv_area > 0 ? 1 : -1;
    const vec3s u = glms_vec3_sub(glms_vec3_scale(e1, d2.y), glms_vec3_scale(e2, d1.y));
    const vec3s v = glms_vec3_sub(glms_vec3_scale(e2, d1.x), glms_vec3_scale(e1, d2.x));
    const vec3s along_u = glms_vec3_scale(normalize_or(u, VEC3(0, 0, 0)), sign);
    const vec3s along_v = glms_vec3_scale(normalize_or(v, VEC3(0, 0, 0)), sign);
    for (int i = 0; i < 3; i++) {
        UvAxes *sum = &sums[corner[i]];
        sum->along_u = glms_vec3_add(sum->along_u, along_u);
        sum->along_v = glms_vec3_add(sum->along_v, along_v);
    }
}

static vec4s tangent_from_axes(UvAxes axes, vec3s normal) {
    const vec3s across =
        glms_vec3_sub(axes.along_u, glms_vec3_scale(normal, glms_vec3_dot(normal, axes.along_u)));
    // Of a sum of unit vectors, anything shorter is mostly rounding error.
    const bool usable = glms_vec3_norm(across) > 1e-3F;
    const vec3s tangent = usable ? glms_vec3_normalize(across) : perpendicular_to(normal);
    const bool mirrored = glms_vec3_dot(glms_vec3_cross(normal, tangent), axes.along_v) < 0;
    return glms_vec4(tangent, mirrored ? -1 : 1);
}

bool mesh_add_tangents(Mesh *mesh, Error *error) {
    const vec2s *uvs = mesh->uvs;
    if (mesh->tangents || !uvs || mesh->vertex_count == 0 ||
        mesh->primitive != PRIMITIVE_TRIANGLES) {
        return true;
    }
    UvAxes *sums = calloc(mesh->vertex_count, sizeof *sums);
    mesh->tangents = sums ? calloc(mesh->vertex_count, sizeof *mesh->tangents) : NULL;
    if (!mesh->tangents) {
        free(sums);
        return FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < mesh->index_count; i += 3) {
        add_triangle_axes(mesh, uvs, &mesh->indices[i], sums);
    }
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        mesh->tangents[i] = tangent_from_axes(sums[i], glms_vec3(mesh->normals[i]));
    }
    free(sums);
    return true;
}

void mesh_destroy(Mesh *mesh) {
    free(mesh->positions);
    free(mesh->normals);
    free(mesh->uvs);
    free(mesh->second_uvs);
    free(mesh->colors);
    free(mesh->tangents);
    free(mesh->indices);
    free(mesh->clusters);
    *mesh = (Mesh){0};
}
