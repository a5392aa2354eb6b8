// Turns the faces of an Indexed into meshes. Plain triangles become a mesh where they lie, and
// anything else goes through a FaceSet.
#include "import/indexed.h"

#include "asset/mesh/faces.h"
#include "asset/mesh/triangles.h"
#include "base/hash_map.h"

static size_t count_usable_normals(const Indexed *indexed) {
    size_t count = 0;
    for (size_t i = 0; i < indexed->normals.count; i++) {
        count += glms_vec4_norm2(indexed->normals.items[i]) > 0;
    }
    return count;
}

static bool build_triangles(Indexed *indexed, bool has_normals) {
    Part *part = parts_add(indexed->model, "", 0);
    if (!part) {
        return false;
    }
    Mesh *mesh = &part->mesh;
    *mesh = (Mesh){.vertex_count = indexed->positions.count,
                   .index_count = indexed->corners.count,
                   .positions = indexed->positions.items,
                   .normals = has_normals ? indexed->normals.items : NULL,
                   .uvs = indexed->uvs.items,
                   .colors = indexed->colors.items,
                   .indices = indexed->corners.items};
    indexed->positions.items = NULL;
    indexed->normals.items = has_normals ? NULL : indexed->normals.items;
    indexed->uvs.items = NULL;
    indexed->colors.items = NULL;
    indexed->corners.items = NULL;
    if (!triangles_drop_unused(mesh) || (!has_normals && !triangles_add_normals(mesh))) {
        return false;
    }
    mesh_finish(mesh);
    return true;
}

typedef struct {
    const Indexed *indexed;
    FaceSet set;
    Corner *latest; // by vertex: its last corner, with each index plus 1
    HashMap parts;  // by material
} Builder;

static bool corner_uv(const Indexed *indexed, size_t corner, vec2s *uv) {
    if (corner < indexed->corner_uvs.count && !isnan(indexed->corner_uvs.items[corner].x)) {
        *uv = indexed->corner_uvs.items[corner];
        return true;
    }
    if (indexed->uvs.count > 0) {
        *uv = indexed->uvs.items[indexed->corners.items[corner]];
    }
    return indexed->uvs.count > 0;
}

// A corner shares what it can with the last corner at the same vertex.
static bool add_corner(Builder *builder, size_t corner, const vec4s *face_color) {
    const Indexed *indexed = builder->indexed;
    FaceSet *set = &builder->set;
    const uint32_t vertex = indexed->corners.items[corner];
    Corner *latest = &builder->latest[vertex];
    const bool colored = indexed->colors.count > 0 || indexed->face_colors.count > 0;
    vec4s color = indexed->colors.count > 0 ? indexed->colors.items[vertex] : glms_vec4_zero();
    color = face_color ? *face_color : color;
    bool ok = true;
    if (!latest->position ||
        (colored && !glms_vec4_eqv(set->colors.items[latest->position - 1], color))) {
        ok = ARRAY_PUSH(&set->positions, indexed->positions.items[vertex]) &&
             (!colored || ARRAY_PUSH(&set->colors, color));
        latest->position = (uint32_t)set->positions.count;
    }
    if (!latest->normal && indexed->normals.count > 0 &&
        glms_vec4_norm2(indexed->normals.items[vertex]) > 0) {
        ok = ok && ARRAY_PUSH(&set->normals, glms_vec3(indexed->normals.items[vertex]));
        latest->normal = (uint32_t)set->normals.count;
    }
    vec2s uv = {{0, 0}};
    const bool has_uv = corner_uv(indexed, corner, &uv);
    if (has_uv && (!latest->uv || !glms_vec2_eqv(set->uvs.items[latest->uv - 1], uv))) {
        ok = ok && ARRAY_PUSH(&set->uvs, uv);
        latest->uv = (uint32_t)set->uvs.count;
    }
    return ok && ARRAY_PUSH(&set->corners,
                            (Corner){latest->position - 1, has_uv ? latest->uv - 1 : NO_INDEX,
                                     latest->normal ? latest->normal - 1 : NO_INDEX});
}

static bool add_face(Builder *builder, size_t number) {
    const Indexed *indexed = builder->indexed;
    const uint32_t material =
        number < indexed->face_materials.count ? indexed->face_materials.items[number] : 0;
    const Hash key = HASH_VALUE(0, material);
    size_t part = indexed->model->parts.count;
    if (!hash_map_find(&builder->parts, key, &part) &&
        (!hash_map_add(&builder->parts, key, part) || !parts_add(indexed->model, "", material))) {
        return false;
    }
    const Face face = {
        .first = (uint32_t)builder->set.corners.count,
        .count = number < indexed->face_sizes.count ? indexed->face_sizes.items[number] : 3,
        .part = (uint32_t)part,
        .smoothing = SMOOTHING_BY_ANGLE};
    const bool colored = indexed->face_colors.count > 0 && material >= indexed->textured_materials;
    bool ok = ARRAY_PUSH(&builder->set.faces, face);
    for (size_t i = 0; ok && i < face.count; i++) {
        ok = add_corner(builder, face.first + i,
                        colored ? &indexed->face_colors.items[number] : NULL);
    }
    return ok;
}

static bool build_polygons(const Indexed *indexed) {
    Builder builder = {indexed, .latest = calloc(indexed->positions.count, sizeof(Corner))};
    bool ok = builder.latest && ARRAY_RESERVE(&builder.set.corners, indexed->corners.count) &&
              ARRAY_RESERVE(&builder.set.faces, indexed->face_count);
    for (size_t i = 0; ok && i < indexed->face_count; i++) {
        ok = add_face(&builder, i);
    }
    free(builder.latest);
    hash_map_free(&builder.parts);
    ok = ok && faces_add_normals(&builder.set) &&
         faces_build_meshes(&builder.set, indexed->model->parts.items, indexed->model->parts.count);
    faces_destroy(&builder.set);
    return ok;
}

bool indexed_build_faces(Indexed *indexed) {
    const size_t normals = count_usable_normals(indexed);
    const bool plain = indexed->face_sizes.count == 0 && indexed->face_materials.count == 0 &&
                       indexed->face_colors.count == 0 && indexed->corner_uvs.count == 0 &&
                       (normals == 0 || normals == indexed->positions.count);
    return plain ? build_triangles(indexed, normals > 0) : build_polygons(indexed);
}
