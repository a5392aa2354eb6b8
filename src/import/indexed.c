#include "import/indexed.h"

vec2s indexed_uv(Indexed *indexed, const double uv[2]) {
    const vec2s result = {{(float)uv[0], (float)uv[1]}};
    if (isfinite(result.x + result.y)) {
        return result;
    }
    stream_warn(indexed->stream, "some UVs are not finite; using (0, 0) for them");
    return (vec2s){{0, 0}};
}

// Returns zero for a normal that is unusable.
static vec4s unit_normal(Indexed *indexed, const double normal[3]) {
    const double length =
        sqrt(normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2]);
    if (!isfinite(length)) {
        stream_warn(indexed->stream, "some normals are not finite; ignoring them");
    }
    if (!isfinite(length) || length == 0) {
        return glms_vec4_zero();
    }
    return (vec4s){
        {(float)(normal[0] / length), (float)(normal[1] / length), (float)(normal[2] / length), 0}};
}

bool indexed_add_vertex(Indexed *indexed, const double position[3], const double *normal,
                        const double *uv, vec4s color) {
    const vec3s local = local_position(indexed->model, &indexed->has_origin, position);
    indexed->not_finite += !is_finite_vector(local);
    return (colors_add(&indexed->colors, indexed->positions.count, color) &&
            ARRAY_PUSH(&indexed->positions, local) &&
            (!normal || ARRAY_PUSH(&indexed->normals, unit_normal(indexed, normal))) &&
            (!uv || ARRAY_PUSH(&indexed->uvs, indexed_uv(indexed, uv)))) ||
           STREAM_FAIL_MEMORY(indexed->stream);
}

static bool add_line_or_point(IndexList *list, const IndexedFace *face) {
    bool ok = true;
    for (uint32_t i = 0; ok && i < face->count; i++) {
        ok = colors_add(&list->colors, list->indices.count, face->color) &&
             ARRAY_PUSH(&list->indices, face->corners[i]);
    }
    return ok;
}

static bool add_polygon(Indexed *indexed, const IndexedFace *face) {
    const size_t number = indexed->face_count++;
    bool ok = colors_add(&indexed->face_colors, number, face->color);
    while (ok && face->count != 3 && indexed->face_sizes.count <= number) {
        ok = ARRAY_PUSH(&indexed->face_sizes, indexed->face_sizes.count < number ? 3 : face->count);
    }
    while (ok && face->material != 0 && indexed->face_materials.count <= number) {
        ok = ARRAY_PUSH(&indexed->face_materials,
                        indexed->face_materials.count < number ? 0 : face->material);
    }
    // The corners of faces without UVs are marked with NaN.
    while (ok && face->uvs && indexed->corner_uvs.count < indexed->corners.count) {
        ok = ARRAY_PUSH(&indexed->corner_uvs, (vec2s){{NAN, NAN}});
    }
    for (uint32_t i = 0; ok && i < face->count; i++) {
        ok = ARRAY_PUSH(&indexed->corners, face->corners[i]) &&
             (!face->uvs || ARRAY_PUSH(&indexed->corner_uvs, face->uvs[i]));
    }
    return ok;
}

bool indexed_add_face(Indexed *indexed, const IndexedFace *face) {
    return (face->count >= 3
                ? add_polygon(indexed, face)
                : add_line_or_point(face->count == 2 ? &indexed->lines : &indexed->points, face)) ||
           STREAM_FAIL_MEMORY(indexed->stream);
}

static bool check_indices(const Indexed *indexed, const uint32_t *indices, size_t count) {
    enum { LOOKAHEAD = 512 };
    const size_t vertex_count = indexed->positions.count;
    if (count > INT32_MAX) {
        return STREAM_FAIL(indexed->stream, "the faces have over 2^31 corners");
    }
    // A tighter loop passes over most indices of a valid file.
    size_t valid = 0;
    while (indexed->not_finite == 0 && valid + LOOKAHEAD < count && indices[valid] < vertex_count) {
        __builtin_prefetch(&indices[valid++ + LOOKAHEAD]);
    }
    for (size_t i = valid; i < count; i++) {
        if (indices[i] >= vertex_count) {
            return STREAM_FAIL(indexed->stream, "a face names vertex %u, of only %zu", indices[i],
                               vertex_count);
        }
        if (indexed->not_finite > 0 && !is_finite_vector(indexed->positions.items[indices[i]])) {
            return STREAM_FAIL(indexed->stream, "the position of vertex %u is not finite",
                               indices[i]);
        }
    }
    return true;
}

// Lines and points have no faces to compute a missing normal from, so they need all or none.
static bool all_have_normals(const Indexed *indexed, const IndexList *list) {
    bool all = indexed->normals.count > 0;
    for (size_t i = 0; all && i < list->indices.count; i++) {
        all = glms_vec4_norm2(indexed->normals.items[list->indices.items[i]]) > 0;
    }
    return all;
}

static bool build_list(Mesh *mesh, const Indexed *indexed, const IndexList *list) {
    const size_t count = list->indices.count;
    const bool lit = all_have_normals(indexed, list);
    const bool colored = list->colors.count > 0 || indexed->colors.count > 0;
    mesh->vertex_count = mesh->index_count = count;
    mesh->positions = calloc(count, sizeof *mesh->positions);
    mesh->indices = calloc(count, sizeof *mesh->indices);
    mesh->normals = lit ? calloc(count, sizeof *mesh->normals) : NULL;
    mesh->uvs = indexed->uvs.count > 0 ? calloc(count, sizeof *mesh->uvs) : NULL;
    mesh->colors = colored ? calloc(count, sizeof *mesh->colors) : NULL;
    if (!mesh->positions || !mesh->indices || (lit && !mesh->normals) ||
        (indexed->uvs.count > 0 && !mesh->uvs) || (colored && !mesh->colors)) {
        return false;
    }
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t from = list->indices.items[i];
        mesh->indices[i] = i;
        mesh->positions[i] = indexed->positions.items[from];
        if (lit) {
            mesh->normals[i] = indexed->normals.items[from];
        }
        if (mesh->uvs) {
            mesh->uvs[i] = indexed->uvs.items[from];
        }
        if (colored) {
            mesh->colors[i] =
                list->colors.count > 0 ? list->colors.items[i] : indexed->colors.items[from];
        }
    }
    mesh_finish(mesh);
    return true;
}

static bool select_point_cloud(Indexed *indexed) {
    if (!ARRAY_RESERVE(&indexed->points.indices, indexed->positions.count)) {
        return false;
    }
    for (uint32_t i = 0; i < indexed->positions.count; i++) {
        if (is_finite_vector(indexed->positions.items[i])) {
            indexed->points.indices.items[indexed->points.indices.count++] = i;
        }
    }
    // Depth cameras write NaN for pixels that have no measurement.
    if (indexed->not_finite > 0) {
        stream_warn(indexed->stream, "%zu of %zu points are not finite; drawing without them",
                    indexed->not_finite, indexed->positions.count);
    }
    return true;
}

bool indexed_build(Indexed *indexed) {
    const IndexList *lists[] = {&indexed->lines, &indexed->points};
    indexed->stream->line = 0;
    if (!check_indices(indexed, indexed->corners.items, indexed->corners.count) ||
        !check_indices(indexed, lists[0]->indices.items, lists[0]->indices.count) ||
        !check_indices(indexed, lists[1]->indices.items, lists[1]->indices.count)) {
        return false;
    }
    indexed_finish_colors(indexed);
    bool ok = indexed->face_count + lists[0]->indices.count + lists[1]->indices.count > 0 ||
              select_point_cloud(indexed);
    // These are built first, because the faces may take over the arrays of vertices.
    Mesh meshes[] = {{.primitive = PRIMITIVE_LINES}, {.primitive = PRIMITIVE_POINTS}};
    for (size_t i = 0; ok && i < COUNT_OF(lists); i++) {
        ok = lists[i]->indices.count == 0 || build_list(&meshes[i], indexed, lists[i]);
    }
    ok = ok && (indexed->face_count == 0 || indexed_build_faces(indexed));
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        Part *part = ok && meshes[i].index_count > 0 ? parts_add(indexed->model, "", 0) : NULL;
        if (part) {
            part->mesh = meshes[i];
        } else {
            ok = ok && meshes[i].index_count == 0;
            mesh_destroy(&meshes[i]);
        }
    }
    return ok || STREAM_FAIL_MEMORY(indexed->stream);
}

void indexed_destroy(Indexed *indexed) {
    free(indexed->positions.items);
    free(indexed->normals.items);
    free(indexed->uvs.items);
    free(indexed->colors.items);
    free(indexed->corners.items);
    free(indexed->corner_uvs.items);
    free(indexed->face_sizes.items);
    free(indexed->face_materials.items);
    free(indexed->face_colors.items);
    free(indexed->lines.indices.items);
    free(indexed->lines.colors.items);
    free(indexed->points.indices.items);
    free(indexed->points.colors.items);
    *indexed = (Indexed){0};
}
