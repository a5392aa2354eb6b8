#include "asset/back_to_back.h"

#include "base/hash_map.h"

#include <stdlib.h>
#include <string.h>

// Larger models are scans, which have no such faces, and searching them would take too long.
enum { MAX_TRIANGLES = 1 << 21 };

// The number of triangles at one position that are compared with each other.
enum { MAX_SEARCH = 32 };

// Two triangles are opposite if their normals are within 2 degrees of that.
#define OPPOSITE_COSINE (-0.9994F)

typedef struct {
    uint32_t part, triangle;
    uint32_t next; // The previous entry in the same bucket, plus 1.
    uint32_t tag;  // Of the corner's position.
} Entry;

// A hash table from positions to the triangles that have a corner there.
typedef struct {
    Model *model;
    uint32_t *buckets;
    size_t mask;
    ARRAY(Entry) entries;
    bool **has_twin; // By part and triangle.
    bool found;
} Search;

static vec3s corner_of(const Mesh *mesh, size_t triangle, size_t corner) {
    return mesh->positions[mesh->indices[triangle * 3 + corner]];
}

static vec3s normal_of(const Mesh *mesh, size_t triangle) {
    const vec3s origin = corner_of(mesh, triangle, 0);
    const float scale = 1 / glm_max(glms_vec3_max(bounds_size(mesh->bounds)), 1e-30F);
    return glms_vec3_cross(
        glms_vec3_scale(glms_vec3_sub(corner_of(mesh, triangle, 1), origin), scale),
        glms_vec3_scale(glms_vec3_sub(corner_of(mesh, triangle, 2), origin), scale));
}

static bool are_opposite(vec3s a, vec3s b) {
    const double dot = glms_vec3_dot(a, b);
    return dot < 0 && dot * dot > (double)OPPOSITE_COSINE * OPPOSITE_COSINE * glms_vec3_norm2(a) *
                                      glms_vec3_norm2(b);
}

static uint64_t hash_position(vec3s position) {
    position = glms_vec3_adds(position, 0); // Turns -0 into 0.
    uint32_t bits[3];
    memcpy(bits, position.raw, sizeof bits);
    const uint64_t hash = (bits[0] * 0x9e3779b97f4a7c15U + bits[1]) * 0xbf58476d1ce4e5b9U + bits[2];
    return (hash ^ hash >> 31) * 0x94d049bb133111ebU;
}

static void add_corner(Search *search, uint32_t part, uint32_t triangle, vec3s position) {
    const Part *parts = search->model->parts.items;
    const uint64_t hash = hash_position(position);
    uint32_t *bucket = &search->buckets[hash >> 32 & search->mask];
    uint32_t link = *bucket;
    for (int searched = 0; link && searched < MAX_SEARCH; searched++) {
        const Entry *other = &search->entries.items[link - 1];
        if (other->tag == (uint32_t)hash &&
            are_opposite(normal_of(&parts[part].mesh, triangle),
                         normal_of(&parts[other->part].mesh, other->triangle))) {
            search->has_twin[part][triangle] = search->has_twin[other->part][other->triangle] =
                search->found = true;
        }
        link = other->next;
    }
    search->entries.items[search->entries.count++] =
        (Entry){part, triangle, *bucket, (uint32_t)hash};
    *bucket = (uint32_t)search->entries.count;
}

static bool comes_before(vec3s a, vec3s b) {
    return a.x != b.x ? a.x < b.x : a.y != b.y ? a.y < b.y : a.z < b.z;
}

static vec3s lowest_corner(const Mesh *mesh, size_t triangle) {
    vec3s lowest = corner_of(mesh, triangle, 0);
    for (size_t corner = 1; corner < 3; corner++) {
        lowest = comes_before(corner_of(mesh, triangle, corner), lowest)
                     ? corner_of(mesh, triangle, corner)
                     : lowest;
    }
    return lowest;
}

// However a doubled polygon is cut up, both sides have a triangle at its lowest corner. So looking
// at each triangle's lowest corner finds some twins if there are any, and `all_corners` finds all.
static bool find_twins(Search *search, size_t triangle_count, bool all_corners) {
    const size_t entry_count = triangle_count * (all_corners ? 3 : 1);
    search->entries.count = 0;
    memset(search->buckets, 0, (search->mask + 1) * sizeof *search->buckets);
    if (!ARRAY_RESERVE(&search->entries, entry_count)) {
        return false;
    }
    HashMap searched = {0};
    bool ok = true;
    for (uint32_t part = 0; ok && part < search->model->parts.count; part++) {
        const Mesh *mesh = &search->model->parts.items[part].mesh;
        // A second copy of a mesh cannot change whether there are any twins.
        size_t earlier;
        if (!all_corners && (search->found || hash_map_find(&searched, mesh->hash, &earlier))) {
            continue;
        }
        ok = all_corners || hash_map_add(&searched, mesh->hash, part);
        for (uint32_t i = 0; i < mesh_triangle_count(mesh); i++) {
            for (size_t corner = 0; corner < (all_corners ? 3U : 1U); corner++) {
                add_corner(search, part, i,
                           all_corners ? corner_of(mesh, i, corner) : lowest_corner(mesh, i));
            }
        }
    }
    hash_map_free(&searched);
    return ok;
}

static void mark_mesh(Mesh *mesh, const bool *has_twin) {
    bool any = false;
    bool all = true;
    for (size_t i = 0; i < mesh_triangle_count(mesh); i++) {
        any |= has_twin[i];
        all &= has_twin[i] || glms_vec3_eq(normal_of(mesh, i), 0);
    }
    if (any) {
        mesh->twins = all ? TWINS_ALL : TWINS_SOME;
        mesh->hash = HASH_VALUE(mesh->hash, mesh->twins);
    }
}

// Twins matter only if back faces are drawn, and if the two sides can look different.
static size_t count_searched_triangles(const Model *model) {
    size_t count = 0;
    bool any_double_sided = false;
    bool sides_may_differ = model->parts.count > 1;
    for (size_t i = 0; i < model->parts.count; i++) {
        const Part *part = &model->parts.items[i];
        const Material *material = &model->materials.items[part->material];
        const Surface *surface = &material->surface;
        count += mesh_triangle_count(&part->mesh);
        any_double_sided |= surface->double_sided != 0;
        sides_may_differ |=
            part->mesh.uvs || part->mesh.colors || surface->opacity < 1 || material->animated;
    }
    return any_double_sided && sides_may_differ && count <= MAX_TRIANGLES ? count : 0;
}

bool model_find_back_to_back_faces(Model *model) {
    const size_t count = count_searched_triangles(model);
    if (count == 0) {
        return true;
    }
    Search search = {model, .mask = 1};
    while (search.mask < count) {
        search.mask = search.mask * 2 + 1;
    }
    search.buckets = calloc(search.mask + 1, sizeof *search.buckets);
    search.has_twin = calloc(model->parts.count, sizeof *search.has_twin);
    bool *flags = calloc(count, sizeof *flags);
    bool ok = search.buckets && search.has_twin && flags;
    for (size_t i = 0, first = 0; ok && i < model->parts.count; i++) {
        search.has_twin[i] = flags + first;
        first += mesh_triangle_count(&model->parts.items[i].mesh);
    }
    ok = ok && find_twins(&search, count, false) &&
         (!search.found || find_twins(&search, count, true));
    for (size_t i = 0; ok && search.found && i < model->parts.count; i++) {
        mark_mesh(&model->parts.items[i].mesh, search.has_twin[i]);
    }
    free(flags);
    free(search.has_twin);
    free(search.buckets);
    free(search.entries.items);
    return ok;
}
