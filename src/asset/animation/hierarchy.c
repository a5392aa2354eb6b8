#include "asset/animation/hierarchy.h"

mat4s trs_matrix(Trs trs) {
    mat4s matrix = quaternion_to_matrix(trs.rotation);
    for (int i = 0; i < 3; i++) {
        matrix.col[i] = glms_vec4_scale(matrix.col[i], trs.scale.raw[i]);
    }
    matrix.col[3] = glms_vec4(trs.translation, 1);
    return matrix;
}

Trs trs_from_matrix(mat4s matrix) {
    Trs trs = {.translation = glms_vec3(matrix.col[3])};
    const bool mirrored = glms_mat3_det(glms_mat4_pick3(matrix)) < 0;
    mat3s basis;
    for (int i = 0; i < 3; i++) {
        const vec3s axis = glms_vec3_scale(glms_vec3(matrix.col[i]), mirrored && i == 0 ? -1 : 1);
        trs.scale.raw[i] = glms_vec3_norm(axis) * (mirrored && i == 0 ? -1.0F : 1.0F);
        basis.col[i] = normalize_or(axis, VEC3(i == 0, i == 1, i == 2));
    }
    const versors rotation = glms_mat3_quat(basis);
    trs.rotation = (vec4s){{rotation.x, rotation.y, rotation.z, rotation.w}};
    return trs;
}

void hierarchy_mark_descendants(const Hierarchy *hierarchy, bool *flags) {
    for (size_t i = 0; i < hierarchy->node_count; i++) {
        const size_t node = hierarchy->order[i];
        const size_t parent = hierarchy->nodes[node].parent;
        flags[node] |= parent != NO_ITEM && flags[parent];
    }
}
