#include "api/mesh_desc.h"

#include "api/call.h"
#include "asset/mesh/faces.h"

#include <stdlib.h>
#include <string.h>

// The indices of the corners must fit in 32 bits.
enum { MAX_COUNT = INT32_MAX };

static size_t index_count_of(const gnomon_mesh_desc *desc) {
    return desc->indices ? desc->index_count : desc->vertex_count;
}

static uint32_t index_at(const gnomon_mesh_desc *desc, size_t i) {
    return desc->indices ? desc->indices[i] : (uint32_t)i;
}

static bool check_finite(const float *values, size_t width, size_t count, const char *what,
                         Error *error) {
    for (size_t i = 0; values && i < width * count; i++) {
        if (!isfinite(values[i])) {
            return FAIL(error, STATUS_INPUT, "vertex %zu has a %s that is not finite", i / width,
                        what);
        }
    }
    return true;
}

static bool check(const gnomon_mesh_desc *desc, Error *error) {
    static const size_t corners[] = {
        [GNOMON_TRIANGLES] = 3, [GNOMON_LINES] = 2, [GNOMON_POINTS] = 1};
    const size_t vertices = desc->vertex_count;
    const size_t indices = index_count_of(desc);
    bool ok = REQUIRE_ARGUMENT((size_t)desc->primitive < COUNT_OF(corners), error,
                               "%d is not a gnomon_primitive", (int)desc->primitive) &&
              REQUIRE_ARGUMENT(desc->positions && vertices > 0, error, "it has no positions") &&
              REQUIRE_ARGUMENT(desc->indices || desc->index_count == 0, error,
                               "it has an index_count, but its indices are NULL") &&
              REQUIRE_ARGUMENT(vertices <= MAX_COUNT && indices <= MAX_COUNT, error,
                               "it is over the limit of %d vertices or indices", MAX_COUNT) &&
              REQUIRE_ARGUMENT(indices > 0 && indices % corners[desc->primitive] == 0, error,
                               "it has %zu %s, and needs a positive multiple of %zu", indices,
                               desc->indices ? "indices" : "vertices", corners[desc->primitive]) &&
              check_finite(desc->positions, 3, vertices, "position", error) &&
              check_finite(desc->normals, 3, vertices, "normal", error) &&
              check_finite(desc->uvs, 2, vertices, "UV", error) &&
              check_finite(desc->colors, 4, vertices, "colour", error);
    for (size_t i = 0; ok && i < indices; i++) {
        ok = REQUIRE_ARGUMENT(index_at(desc, i) < vertices, error,
                              "index %zu is %u, but there are only %zu vertices", i,
                              index_at(desc, i), vertices);
    }
    return ok;
}

// Gives each corner a normal as for a model file that has none, splitting vertices at sharp edges.
static bool make_normals(const gnomon_mesh_desc *desc, FaceSet *set) {
    const size_t count = index_count_of(desc);
    if (!ARRAY_RESERVE(&set->positions, desc->vertex_count) ||
        !ARRAY_RESERVE(&set->corners, count) || !ARRAY_RESERVE(&set->faces, count / 3)) {
        return false;
    }
    for (size_t i = 0; i < desc->vertex_count; i++) {
        const float *at = &desc->positions[i * 3];
        set->positions.items[set->positions.count++] = (vec3s){{at[0], at[1], at[2]}};
    }
    for (size_t i = 0; i < count; i++) {
        set->corners.items[set->corners.count++] = (Corner){index_at(desc, i), NO_INDEX, NO_INDEX};
    }
    for (uint32_t first = 0; first < count; first += 3) {
        set->faces.items[set->faces.count++] = (Face){first, 3, 0, SMOOTHING_BY_ANGLE};
    }
    return faces_add_normals(set);
}

// A vertex of the mesh: one of the host's, with a generated normal or NO_INDEX.
typedef struct {
    uint32_t vertex, normal;
} Pick;

typedef ARRAY(Pick) Picks;

// Fills the indices, with a vertex for each pair of a host's vertex and a normal that is in use.
static bool pick_vertices(const gnomon_mesh_desc *desc, const FaceSet *set, Picks *picks,
                          Mesh *mesh) {
    uint32_t *latest =
        calloc(desc->vertex_count, sizeof *latest); // Each vertex's last pick, plus 1.
    bool ok = latest != NULL;
    for (size_t i = 0; ok && i < mesh->index_count; i++) {
        const Pick pick = {index_at(desc, i),
                           set->corners.count ? set->corners.items[i].normal : NO_INDEX};
        if (!latest[pick.vertex] || picks->items[latest[pick.vertex] - 1].normal != pick.normal) {
            ok = ARRAY_PUSH(picks, pick);
            latest[pick.vertex] = (uint32_t)picks->count;
        }
        mesh->indices[i] = latest[pick.vertex] - 1;
    }
    free(latest);
    return ok;
}

static bool copy_vertices(const gnomon_mesh_desc *desc, const FaceSet *set, const Picks *picks,
                          Mesh *mesh) {
    const size_t count = mesh->vertex_count = picks->count;
    const bool has_normals = desc->normals || set->corners.count;
    mesh->positions = calloc(count + 1, sizeof *mesh->positions);
    mesh->normals = has_normals ? calloc(count + 1, sizeof *mesh->normals) : NULL;
    mesh->uvs = desc->uvs ? calloc(count + 1, sizeof *mesh->uvs) : NULL;
    mesh->colors = desc->colors ? calloc(count + 1, sizeof *mesh->colors) : NULL;
    if (!mesh->positions || (has_normals && !mesh->normals) || (desc->uvs && !mesh->uvs) ||
        (desc->colors && !mesh->colors)) {
        return false;
    }
    for (size_t i = 0; i < count; i++) {
        const size_t from = picks->items[i].vertex;
        memcpy(&mesh->positions[i], desc->positions + from * 3, sizeof(vec3s));
        if (desc->normals) {
            const float *n = desc->normals + from * 3;
            mesh->normals[i] = glms_vec4(normalize_or(VEC3(n[0], n[1], n[2]), VEC3(0, 1, 0)), 0);
        } else if (has_normals) {
            mesh->normals[i] = glms_vec4(set->normals.items[picks->items[i].normal], 0);
        }
        if (desc->uvs) {
            memcpy(&mesh->uvs[i], desc->uvs + from * 2, sizeof(vec2s));
        }
        if (desc->colors) {
            memcpy(&mesh->colors[i], desc->colors + from * 4, sizeof(vec4s));
        }
    }
    return true;
}

static bool build_mesh(const gnomon_mesh_desc *desc, Mesh *mesh) {
    static const Primitive primitives[] = {[GNOMON_TRIANGLES] = PRIMITIVE_TRIANGLES,
                                           [GNOMON_LINES] = PRIMITIVE_LINES,
                                           [GNOMON_POINTS] = PRIMITIVE_POINTS};
    mesh->primitive = primitives[desc->primitive];
    mesh->index_count = index_count_of(desc);
    mesh->indices = calloc(mesh->index_count + 1, sizeof *mesh->indices);
    FaceSet set = {0};
    Picks picks = {0};
    const bool ok =
        mesh->indices &&
        (desc->normals || desc->primitive != GNOMON_TRIANGLES || make_normals(desc, &set)) &&
        pick_vertices(desc, &set, &picks, mesh) && copy_vertices(desc, &set, &picks, mesh);
    if (ok) {
        mesh_finish(mesh);
    }
    free(picks.items);
    faces_destroy(&set);
    return ok;
}

// Vertex colours are shown as they are, and their alpha counts.
static Material material_for(const gnomon_mesh_desc *desc) {
    Material material = material_default();
    for (size_t i = 0; desc->colors && i < desc->vertex_count; i++) {
        material.surface.color = VEC3(1, 1, 1);
        if (desc->colors[i * 4 + 3] < 1) {
            material.surface.alpha_mode = ALPHA_BLEND;
        }
    }
    return material;
}

bool model_from_mesh_desc(Model *model, const gnomon_mesh_desc *desc, Error *error) {
    return check(desc, error) && ((ARRAY_PUSH(&model->materials, material_for(desc)) &&
                                   ARRAY_PUSH(&model->parts, (Part){.name = ""}) &&
                                   build_mesh(desc, &model->parts.items[0].mesh)) ||
                                  FAIL_MEMORY(error));
}
