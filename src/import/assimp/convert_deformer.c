// Writes a part's skin weights and morph offsets, in the order of its vertices.
#include "import/assimp/convert.h"

static size_t point_of(const MeshUse *use, uint32_t vertex) {
    return use->points ? use->points[vertex] : vertex;
}

Hash import_hash_deformation(const MeshUse *use, unsigned vertex) {
    const Deformation *deformation = use->deformation;
    if (!deformation) {
        return 0;
    }
    const size_t point = point_of(use, vertex);
    const size_t count = deformation->influence_count;
    Hash hash =
        count ? hash_bytes(0, deformation->influences + point * count, count * sizeof(Influence))
              : 0;
    for (size_t i = 0; i < deformation->target_count; i++) {
        const MorphTarget *target = &deformation->targets[i];
        hash = target->positions ? HASH_VALUE(hash, target->positions[point]) : hash;
        hash = target->normals ? HASH_VALUE(hash, target->normals[point]) : hash;
    }
    return hash;
}

mat3s import_normal_matrix(mat4s world) {
    const mat3s axes = glms_mat4_pick3(world);
    mat3s cofactors;
    for (int i = 0; i < 3; i++) {
        const vec3s cross = glms_vec3_cross(axes.col[(i + 1) % 3], axes.col[(i + 2) % 3]);
        cofactors.col[i] = glms_vec3_scale(cross, glms_mat3_det(axes) < 0 ? -1 : 1);
    }
    return cofactors;
}

// Writes an empty field if the target leaves the part alone, as most of a face's targets do.
static void put_offsets(Buffer *reply, vec3s *offsets, size_t count) {
    bool any = false;
    for (size_t i = 0; i < count; i++) {
        offsets[i] = isfinite(glms_vec3_norm2(offsets[i])) ? offsets[i] : VEC3(0, 0, 0);
        any |= glms_vec3_norm2(offsets[i]) > 0;
    }
    reply_put(reply, any ? offsets : NULL, count * sizeof *offsets);
}

static void put_target(Buffer *reply, const MeshUse *use, const MorphTarget *target, mat4s world,
                       const Mesh *mesh, const uint32_t *sources, vec3s *offsets) {
    size_t count = target->positions ? mesh->vertex_count : 0;
    for (size_t i = 0; i < count; i++) {
        offsets[i] = glms_mat4_mulv3(world, target->positions[point_of(use, sources[i])], 0);
    }
    put_offsets(reply, offsets, count);

    const mat3s matrix = import_normal_matrix(world);
    count = target->normals && mesh->normals && use->mesh->mNormals ? mesh->vertex_count : 0;
    for (size_t i = 0; i < count; i++) {
        // The offset shrinks or grows as much as its normal did when that was made a unit vector.
        const struct aiVector3D normal = use->mesh->mNormals[sources[i]];
        const float length =
            glms_vec3_norm(glms_mat3_mulv(matrix, VEC3(normal.x, normal.y, normal.z)));
        offsets[i] = glms_vec3_divs(
            glms_mat3_mulv(matrix, target->normals[point_of(use, sources[i])]), length);
    }
    put_offsets(reply, offsets, count);
}

bool import_write_placement(Import *import, const MeshUse *use, mat4s world, size_t node,
                            const Mesh *mesh, const uint32_t *sources) {
    Buffer *reply = &import->reply;
    const Deformation *deformation = use->deformation;
    const size_t count = deformation ? deformation->influence_count : 0;
    reply_start(reply, RECORD_PLACEMENT, "");
    reply_put(reply, &(ReplyPlacement){(uint32_t)node, (uint32_t)count}, sizeof(ReplyPlacement));
    const uint64_t size = mesh->vertex_count * count * sizeof(Influence);
    buffer_append(reply, &size, sizeof size);
    for (size_t i = 0; count > 0 && i < mesh->vertex_count; i++) {
        buffer_append(reply, deformation->influences + point_of(use, sources[i]) * count,
                      count * sizeof(Influence));
    }
    if (!deformation) {
        return true;
    }
    vec3s *offsets = calloc(mesh->vertex_count + 1, sizeof *offsets);
    if (!offsets) {
        return false;
    }
    for (size_t i = 0; i < deformation->target_count; i++) {
        put_target(reply, use, &deformation->targets[i], world, mesh, sources, offsets);
    }
    free(offsets);
    return true;
}
