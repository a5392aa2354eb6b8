#include "import/stl/solid.h"

#include "asset/mesh/triangles.h"
#include "image/srgb.h"

#include <string.h>

// Up to this size, each triangle gets its own three vertices, so that even a wireframe is lit by
// the facets' normals. Larger solids share vertices, which takes a quarter of the memory.
enum { MAX_SEPARATE_TRIANGLES = 50000 };

static inline uint32_t hash_of(vec3s position, uint16_t color) {
    // Adding zero turns -0 into 0.
    const float coordinates[] = {position.x + 0.0F, position.y + 0.0F, position.z + 0.0F};
    uint32_t bits[3];
    memcpy(bits, coordinates, sizeof bits);
    return weld_hash(bits, color);
}

bool facet_prepare(Facet *facet, Stream *stream) {
    for (int i = 0; i < 3; i++) {
        SolidCorner *corner = &facet->corners[i];
        if (!is_finite_vector(corner->position)) {
            stream_warn(stream,
                        "some facets have corners that are not finite; drawing without them");
            return false;
        }
        corner->hash = hash_of(corner->position, facet->color);
    }
    return true;
}

static bool resize_table(Solid *solid, size_t count) {
    free(solid->table.slots);
    if (!weld_table_create(&solid->table, count)) {
        return false;
    }
    for (uint32_t i = 0; i < solid->positions.count; i++) {
        const uint32_t hash = hash_of(solid->positions.items[i], solid->colors.items[i]);
        uint32_t probe = hash;
        uint32_t other;
        while (weld_next(&solid->table, hash, &probe, &other)) {
        }
        weld_insert(&solid->table, hash, probe, i);
    }
    return true;
}

bool solid_reserve(Solid *solid, size_t facet_count) {
    // A closed surface has half as many vertices as triangles. The rest is room for the last batch.
    const size_t vertices = facet_count / 2 + facet_count / 16;
    return ARRAY_RESERVE(&solid->indices, 3 * facet_count) &&
           ARRAY_RESERVE(&solid->positions, vertices) && ARRAY_RESERVE(&solid->colors, vertices) &&
           resize_table(solid, vertices);
}

static inline uint32_t find_or_add(Solid *solid, const SolidCorner *corner, uint16_t color) {
    uint32_t probe = corner->hash;
    uint32_t index;
    while (weld_next(&solid->table, corner->hash, &probe, &index)) {
        const vec3s *other = &solid->positions.items[index];
        if (other->x == corner->position.x && other->y == corner->position.y &&
            other->z == corner->position.z && solid->colors.items[index] == color) {
            return index;
        }
    }
    index = (uint32_t)solid->positions.count++;
    solid->positions.items[index] = corner->position;
    solid->colors.items[solid->colors.count++] = color;
    weld_insert(&solid->table, corner->hash, probe, index);
    return index;
}

bool solid_add(Solid *solid, const Facet *facets, size_t count) {
    const size_t most = solid->positions.count + 3 * count;
    if (!ARRAY_RESERVE(&solid->indices, 3 * count) ||
        !ARRAY_RESERVE(&solid->positions, 3 * count) || !ARRAY_RESERVE(&solid->colors, 3 * count) ||
        (most > solid->table.mask / 2 + 1 && !resize_table(solid, most))) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const Facet *ahead = &facets[count - i > WELD_LOOKAHEAD ? i + WELD_LOOKAHEAD : i];
        for (int k = 0; k < 3; k++) {
            weld_prefetch(&solid->table, ahead->corners[k].hash);
            solid->indices.items[solid->indices.count++] =
                find_or_add(solid, &facets[i].corners[k], facets[i].color);
        }
    }
    return true;
}

// Vertex i of the mesh is vertex sources[i] of the solid, or vertex i if `sources` is NULL.
static bool add_colors(const Solid *solid, const uint32_t *sources, vec3s plain, Mesh *mesh) {
    float levels[32];
    for (size_t i = 0; i < COUNT_OF(levels); i++) {
        levels[i] = srgb_to_linear((float)i / 31);
    }
    mesh->colors = reallocarray(NULL, mesh->vertex_count, sizeof *mesh->colors);
    for (size_t i = 0; mesh->colors && i < mesh->vertex_count; i++) {
        const unsigned bits = solid->colors.items[sources ? sources[i] : i];
        const vec3s own = VEC3(levels[bits & 31], levels[bits >> 5 & 31], levels[bits >> 10 & 31]);
        mesh->colors[i] = glms_vec4(bits ? own : plain, 1);
    }
    return mesh->colors != NULL;
}

static bool build_separate(const Solid *solid, const vec3s *plain, Mesh *mesh) {
    const size_t count = solid->indices.count;
    mesh->vertex_count = mesh->index_count = count;
    mesh->positions = calloc(count, sizeof *mesh->positions);
    mesh->normals = calloc(count, sizeof *mesh->normals);
    mesh->indices = calloc(count, sizeof *mesh->indices);
    if (!mesh->positions || !mesh->normals || !mesh->indices) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        mesh->positions[i] = solid->positions.items[solid->indices.items[i]];
        mesh->indices[i] = i;
    }
    mesh_set_flat_normals(mesh);
    return !plain || add_colors(solid, solid->indices.items, *plain, mesh);
}

static bool build_shared(Solid *solid, const vec3s *plain, Mesh *mesh) {
    *mesh = (Mesh){.vertex_count = solid->positions.count,
                   .index_count = solid->indices.count,
                   .positions = solid->positions.items,
                   .indices = solid->indices.items,
                   .flat = true};
    solid->positions.items = NULL;
    solid->indices.items = NULL;
    return (!plain || add_colors(solid, NULL, *plain, mesh)) && triangles_add_rough_normals(mesh);
}

bool solid_finish(Solid *solid, Model *model, const char *name, const vec3s *plain) {
    free(solid->table.slots);
    solid->table.slots = NULL;
    bool ok = true;
    if (solid->indices.count > 0) {
        Part *part = parts_add(model, name, 0);
        ok = part && (solid->indices.count / 3 <= MAX_SEPARATE_TRIANGLES
                          ? build_separate(solid, plain, &part->mesh)
                          : build_shared(solid, plain, &part->mesh));
        if (ok) {
            mesh_finish(&part->mesh);
        }
    }
    solid_destroy(solid);
    return ok;
}

void solid_destroy(Solid *solid) {
    free(solid->positions.items);
    free(solid->colors.items);
    free(solid->indices.items);
    free(solid->table.slots);
    *solid = (Solid){0};
}
