#include "import/3mf/object_mesh.h"

#include "import/3mf/appearance.h"

#include <float.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    Materials *materials;
    const Object *object;
    const Transform *transform;
    Error *error;
    size_t first_part;
    FaceSet set;
    HashMap positions, uvs, parts; // From the hash of a value to its index.
    uint32_t *latest;              // For each vertex, the position that it last became, plus 1.
} Converter;

static bool mirrors(const Transform *transform) {
    const double(*m)[3] = transform->rows;
    double determinant = 0;
    for (int i = 0; i < 3; i++) {
        determinant += m[0][i] * (m[1][(i + 1) % 3] * m[2][(i + 2) % 3] -
                                  m[1][(i + 2) % 3] * m[2][(i + 1) % 3]);
    }
    return determinant < 0;
}

static bool place_vertex(const Converter *converter, uint32_t vertex, vec3s *position) {
    const double(*m)[3] = converter->transform->rows;
    const vec3s stored = converter->object->vertices.items[vertex];
    for (int i = 0; i < 3; i++) {
        const double value = stored.x * m[0][i] + stored.y * m[1][i] + stored.z * m[2][i] + m[3][i];
        if (!(fabs(value) <= FLT_MAX)) {
            return FAIL(converter->error, STATUS_INPUT, "the position of vertex %u is not finite",
                        vertex);
        }
        position->raw[i] = (float)value;
    }
    return true;
}

static bool has_color(const FaceSet *set, size_t position, const vec4s *color) {
    return position < set->colors.count ? glms_vec4_eqv(set->colors.items[position], *color)
                                        : color->w == 0;
}

// A FaceSet has one colour for each position, so a vertex becomes a position for each of its
// colours. Smoothing welds them again.
static bool add_position(Converter *converter, uint32_t vertex, const vec4s *color,
                         uint32_t *number) {
    FaceSet *set = &converter->set;
    if (vertex >= converter->object->vertices.count) {
        return FAIL(converter->error, STATUS_INPUT, "a triangle names vertex %u, of only %zu",
                    vertex, converter->object->vertices.count);
    }
    *number = converter->latest[vertex] - 1;
    if (*number != NO_INDEX && has_color(set, *number, color)) {
        return true;
    }
    vec3s position;
    if (!place_vertex(converter, vertex, &position)) {
        return false;
    }
    const Hash key = HASH_VALUE(HASH_VALUE(0, position), *color);
    size_t index = set->positions.count;
    if (!hash_map_find(&converter->positions, key, &index)) {
        bool ok = hash_map_add(&converter->positions, key, index) &&
                  ARRAY_PUSH(&set->positions, position);
        while (ok && color->w > 0 && set->colors.count <= index) {
            const vec4s added = set->colors.count == index ? *color : glms_vec4_zero();
            ok = ARRAY_PUSH(&set->colors, added);
        }
        if (!ok) {
            return FAIL_MEMORY(converter->error);
        }
    }
    *number = (uint32_t)index;
    converter->latest[vertex] = *number + 1;
    return true;
}

static bool add_uv(Converter *converter, vec2s uv, uint32_t *number) {
    const Hash key = HASH_VALUE(0, uv);
    size_t index = converter->set.uvs.count;
    const bool ok =
        hash_map_find(&converter->uvs, key, &index) ||
        (hash_map_add(&converter->uvs, key, index) && ARRAY_PUSH(&converter->set.uvs, uv));
    *number = (uint32_t)index;
    return ok || FAIL_MEMORY(converter->error);
}

// *number is counted from the object's first part.
static bool find_part(Converter *converter, size_t material, uint32_t *number) {
    Model *model = converter->materials->model;
    const Hash key = HASH_VALUE(0, material);
    size_t index = model->parts.count - converter->first_part;
    if (!hash_map_find(&converter->parts, key, &index)) {
        if (model->parts.count == MAX_PLACEMENTS) {
            return FAIL(converter->error, STATUS_INPUT, "the model is over the limit of %d parts",
                        MAX_PLACEMENTS);
        }
        char name[32];
        snprintf(name, sizeof name, "Object_%u", converter->object->id);
        const Part part = {.name = arena_copy_string(&model->names, name), .material = material};
        if (!part.name || !ARRAY_PUSH(&model->parts, part) ||
            !hash_map_add(&converter->parts, key, index)) {
            return FAIL_MEMORY(converter->error);
        }
    }
    *number = (uint32_t)index;
    return true;
}

static bool add_faces(Converter *converter) {
    const Object *object = converter->object;
    FaceSet *set = &converter->set;
    const bool mirrored = mirrors(converter->transform);
    const Triangle *previous = NULL;
    Appearance look;
    uint32_t part = 0;
    for (size_t i = 0; i < object->triangles.count; i++) {
        const Triangle *triangle = &object->triangles.items[i];
        if (triangle->vertices[0] == NO_INDEX) {
            continue;
        }
        const bool looks_the_same =
            previous && previous->group == triangle->group &&
            memcmp(previous->properties, triangle->properties, sizeof triangle->properties) == 0;
        if (!looks_the_same &&
            !(appearance_of(converter->materials, object, triangle, &look, converter->error) &&
              find_part(converter, look.material, &part))) {
            return false;
        }
        previous = triangle;
        set->faces.items[set->faces.count++] =
            (Face){(uint32_t)set->corners.count, 3, part, SMOOTHING_BY_ANGLE};
        for (int k = 0; k < 3; k++) {
            const int from = mirrored ? 2 - k : k;
            Corner *corner = &set->corners.items[set->corners.count++];
            *corner = (Corner){.uv = NO_INDEX, .normal = NO_INDEX};
            if (!add_position(converter, triangle->vertices[from], &look.colors[from],
                              &corner->position) ||
                (look.has_uvs && !add_uv(converter, look.uvs[from], &corner->uv))) {
                return false;
            }
        }
    }
    return true;
}

bool object_add_parts(Materials *materials, const Object *object, const Transform *transform,
                      Error *error) {
    Model *model = materials->model;
    Converter converter = {materials, object, transform, error, model->parts.count};
    FaceSet *set = &converter.set;
    converter.latest = calloc(object->vertices.count + 1, sizeof *converter.latest);
    bool ok = converter.latest && ARRAY_RESERVE(&set->faces, object->triangles.count) &&
                      ARRAY_RESERVE(&set->corners, 3 * object->triangles.count)
                  ? add_faces(&converter)
                  : FAIL_MEMORY(error);
    free(converter.latest);
    hash_map_free(&converter.positions);
    hash_map_free(&converter.uvs);
    hash_map_free(&converter.parts);
    if (ok && set->faces.count > 0) {
        ok = (faces_add_normals(set) &&
              faces_build_meshes(set, model->parts.items + converter.first_part,
                                 model->parts.count - converter.first_part)) ||
             FAIL_MEMORY(error);
    }
    faces_destroy(set);
    if (!ok) {
        error_prefix(error, "object %u", object->id);
    }
    return ok;
}
