#include "import/gltf/primitive.h"

#include "asset/mesh/mikktspace.h"
#include "import/gltf/buffer_view.h"

enum { POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN };

static const Accessor *draco_attribute(GltfPrimitive *primitive, const json_object *ids,
                                       const char *name, size_t min_width, size_t max_width) {
    Gltf *gltf = primitive->gltf;
    const size_t id = gltf_size(gltf, ids, name, NO_ITEM);
    const json_object *json =
        gltf_item(gltf, "accessors", gltf_index(gltf, primitive->attributes, name, "accessors"));
    DracoLayout layout = {0};
    if (!draco_layout(primitive->draco, id, &layout) || layout.width < min_width ||
        layout.width > max_width) {
        gltf_fail(gltf, ids, name, "the compressed data has no such attribute");
    }
    const size_t count = draco_vertex_count(primitive->draco);
    uint8_t *items = gltf_alloc(gltf, &primitive->scratch, count, layout.item_size);
    Accessor *accessor = gltf_alloc(gltf, &primitive->scratch, 1, sizeof *accessor);
    if (!items || !accessor) {
        return NULL;
    }
    if (!draco_copy_attribute(primitive->draco, id, items)) {
        gltf_fail(gltf, ids, name, "the compressed data is damaged");
        return NULL;
    }
    *accessor = (Accessor){.json = json,
                           .data = items,
                           .count = count,
                           .stride = layout.item_size,
                           .width = layout.width,
                           .component = (Component)layout.component,
                           .normalized = gltf_bool(gltf, json, "normalized")};
    return accessor;
}

const Accessor *primitive_attribute(GltfPrimitive *primitive, const json_object *owner,
                                    const char *name, size_t min_width, size_t max_width) {
    Gltf *gltf = primitive->gltf;
    const json_object *ids = gltf_object(gltf, primitive->draco_json, "attributes");
    if (owner == primitive->attributes && json_member(owner, name) && json_member(ids, name)) {
        return draco_attribute(primitive, ids, name, min_width, max_width);
    }
    const Accessor *accessor = gltf_accessor(gltf, owner, name, min_width, max_width);
    if (accessor && accessor->count < primitive->source_count) {
        gltf_fail(gltf, owner, name, "has %zu items for %zu vertices", accessor->count,
                  primitive->source_count);
        return NULL;
    }
    return accessor;
}

static size_t expanded_count(size_t mode, size_t count) {
    switch (mode) {
    case LINES:
        return count - count % 2;
    case LINE_LOOP:
    case LINE_STRIP:
        return count < 2 ? 0 : 2 * (count - (mode == LINE_STRIP));
    case TRIANGLES:
        return count - count % 3;
    case TRIANGLE_STRIP:
    case TRIANGLE_FAN:
        return count < 3 ? 0 : 3 * (count - 2);
    default:
        return count;
    }
}

// Expands strips, loops and fans: for position `at` in the expanded list, returns the position
// among the file's `count` indices.
static size_t expanded_source(size_t mode, size_t at, size_t count) {
    const size_t triangle = at / 3;
    const size_t corner = at % 3;
    switch (mode) {
    case LINE_LOOP:
    case LINE_STRIP:
        return (at + 1) / 2 % count;
    case TRIANGLE_STRIP:
        return triangle + (corner > 0 && triangle % 2 ? 3 - corner : corner);
    case TRIANGLE_FAN:
        return corner == 2 ? 0 : triangle + corner + 1;
    default:
        return at;
    }
}

static bool allocate_indices(GltfPrimitive *primitive, size_t count, Mesh *mesh) {
    if (count > INT32_MAX) {
        return GLTF_FAIL(primitive->gltf, primitive->json, NULL,
                         "has more than the limit of 2^31 - 1 corners");
    }
    mesh->indices = gltf_alloc(primitive->gltf, NULL, count, sizeof *mesh->indices);
    mesh->index_count = mesh->indices ? count : 0;
    return mesh->indices != NULL;
}

static bool read_uncompressed(GltfPrimitive *primitive, size_t mode, Mesh *mesh) {
    Gltf *gltf = primitive->gltf;
    const Accessor *positions = gltf_accessor(gltf, primitive->attributes, "POSITION", 3, 3);
    const Accessor *indices = gltf_accessor(gltf, primitive->json, "indices", 1, 1);
    if (!positions || gltf->failed) {
        return false;
    }
    if (indices && !accessor_is_uint(indices)) {
        return GLTF_FAIL(gltf, indices->json, "componentType", "indices need 5121, 5123 or 5125");
    }
    primitive->source_count = positions->count;
    const size_t count = indices ? indices->count : positions->count;
    if (!allocate_indices(primitive, expanded_count(mode, count), mesh)) {
        return false;
    }
    for (size_t i = 0; i < mesh->index_count; i++) {
        const size_t at = expanded_source(mode, i, count);
        mesh->indices[i] = indices ? accessor_uint(indices, at, 0) : (uint32_t)at;
    }
    return true;
}

// Draco returns a triangle list, even if the primitive's mode is a strip.
static bool read_draco(GltfPrimitive *primitive, Mesh *mesh) {
    Gltf *gltf = primitive->gltf;
    if (mesh->primitive != PRIMITIVE_TRIANGLES) {
        return GLTF_FAIL(gltf, primitive->json, "mode", "Draco compression is only for triangles");
    }
    const Bytes bytes = gltf_buffer_view(gltf, primitive->draco_json);
    primitive->draco = bytes.data ? draco_decode(bytes.data, bytes.size) : NULL;
    if (!primitive->draco) {
        return GLTF_FAIL(gltf, primitive->draco_json, NULL, "the compressed data is damaged");
    }
    primitive->source_count = draco_vertex_count(primitive->draco);
    if (!allocate_indices(primitive, draco_index_count(primitive->draco), mesh)) {
        return false;
    }
    draco_copy_indices(primitive->draco, mesh->indices);
    return true;
}

bool primitive_open(GltfPrimitive *primitive, Gltf *gltf, const json_object *json, Mesh *mesh) {
    *primitive = (GltfPrimitive){gltf, json, gltf_object(gltf, json, "attributes")};
    primitive->draco_json = gltf_extension(gltf, json, "KHR_draco_mesh_compression");
    const size_t mode = gltf_size(gltf, json, "mode", TRIANGLES);
    if (mode > TRIANGLE_FAN) {
        return GLTF_FAIL(gltf, json, "mode", "expected 0 to 6");
    }
    mesh->primitive = mode == POINTS     ? PRIMITIVE_POINTS
                      : mode < TRIANGLES ? PRIMITIVE_LINES
                                         : PRIMITIVE_TRIANGLES;
    if (!gltf_require(gltf, json, "attributes") ||
        !json_member(primitive->attributes, "POSITION")) {
        return !gltf->failed;
    }
    if (primitive->draco_json ? !read_draco(primitive, mesh)
                              : !read_uncompressed(primitive, mode, mesh)) {
        return false;
    }
    for (size_t i = 0; i < mesh->index_count; i++) {
        if (mesh->indices[i] >= primitive->source_count) {
            return GLTF_FAIL(gltf, json, "indices", "names vertex %u of %zu", mesh->indices[i],
                             primitive->source_count);
        }
    }
    return true;
}

void primitive_close(GltfPrimitive *primitive) {
    draco_destroy(primitive->draco);
    arena_free(&primitive->scratch);
}

static uint32_t *allocate_uints(GltfPrimitive *primitive, size_t count) {
    return gltf_alloc(primitive->gltf, &primitive->scratch, count, sizeof(uint32_t));
}

bool primitive_select_used(GltfPrimitive *primitive, Mesh *mesh) {
    uint32_t low = UINT32_MAX;
    uint32_t high = 0;
    for (size_t i = 0; i < mesh->index_count; i++) {
        low = mesh->indices[i] < low ? mesh->indices[i] : low;
        high = mesh->indices[i] > high ? mesh->indices[i] : high;
    }
    const size_t span = (size_t)high - low + 1;
    uint32_t *remap = allocate_uints(primitive, span);
    primitive->source_indices =
        allocate_uints(primitive, span < mesh->index_count ? span : mesh->index_count);
    if (!remap || !primitive->source_indices) {
        return false;
    }
    for (size_t i = 0; i < mesh->index_count; i++) {
        remap[mesh->indices[i] - low] = 1;
    }
    for (uint32_t i = 0; i < span; i++) {
        if (remap[i]) {
            remap[i] = (uint32_t)mesh->vertex_count;
            primitive->source_indices[mesh->vertex_count++] = low + i;
        }
    }
    for (size_t i = 0; i < mesh->index_count; i++) {
        mesh->indices[i] = remap[mesh->indices[i] - low];
    }
    return true;
}

bool primitive_select_corners(GltfPrimitive *primitive, Mesh *mesh) {
    primitive->source_indices = allocate_uints(primitive, mesh->index_count);
    if (!primitive->source_indices) {
        return false;
    }
    for (uint32_t i = 0; i < mesh->index_count; i++) {
        primitive->source_indices[i] = mesh->indices[i];
        mesh->indices[i] = i;
    }
    mesh->vertex_count = mesh->index_count;
    return true;
}

bool primitive_add_tangents(GltfPrimitive *primitive, int uv_set, Mesh *mesh) {
    Gltf *gltf = primitive->gltf;
    uint32_t *sources;
    if (gltf_check(gltf, mesh_add_mikktspace_tangents(mesh, uv_set, &sources, gltf->error)) &&
        sources) {
        uint32_t *source_indices = allocate_uints(primitive, mesh->vertex_count);
        for (size_t i = 0; source_indices && i < mesh->vertex_count; i++) {
            source_indices[i] = primitive->source_indices[sources[i]];
        }
        primitive->source_indices = source_indices;
    }
    free(sources);
    return !gltf->failed;
}
