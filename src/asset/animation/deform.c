#include "asset/animation/deform.h"

#include <string.h>

bool deformed_create(DeformedMesh *deformed, const Mesh *rest, const Deformer *deformer,
                     const Hierarchy *hierarchy, size_t node, Arena *arena) {
    *deformed = (DeformedMesh){.mesh = *rest, .rest = rest, .deformer = deformer, .node = node};
    const Skin *skin = hierarchy->nodes[node].skin;
    const size_t count = rest->vertex_count;
    Mesh *mesh = &deformed->mesh;
    // The clusters and the watertight flag are only valid for the rest pose.
    mesh->clusters = NULL;
    mesh->is_watertight = false;
    mesh->positions = arena_alloc(arena, count, sizeof(vec3s));
    mesh->normals = rest->normals ? arena_alloc(arena, count, sizeof(vec4s)) : NULL;
    mesh->tangents = rest->tangents ? arena_alloc(arena, count, sizeof(vec4s)) : NULL;
    deformed->joints = arena_alloc(arena, skin ? deformer->joints_needed : 0, sizeof(mat4s));
    return mesh->positions && !mesh->normals == !rest->normals &&
           !mesh->tangents == !rest->tangents && deformed->joints;
}

// `items` are vectors of `width` floats.
static void add_offsets(void *items, size_t width, const vec3s *offsets, size_t count,
                        float weight) {
    float *item = items;
    for (size_t i = 0; items && offsets && i < count; i++, item += width) {
        for (int c = 0; c < 3; c++) {
            item[c] += weight * offsets[i].raw[c];
        }
    }
}

static void morph(Mesh *mesh, const Deformer *deformer, const float *weights) {
    for (size_t i = 0; i < deformer->target_count; i++) {
        const MorphTarget *target = &deformer->targets[i];
        if (weights[i] != 0) {
            add_offsets(mesh->positions, 3, target->positions, mesh->vertex_count, weights[i]);
            add_offsets(mesh->normals, 4, target->normals, mesh->vertex_count, weights[i]);
            add_offsets(mesh->tangents, 4, target->tangents, mesh->vertex_count, weights[i]);
        }
    }
}

// Uses the cofactor matrix, which keeps a normal perpendicular to the surface under non-uniform
// scale.
static vec3s transform_normal(mat4s matrix, vec3s normal) {
    const vec3s x = glms_vec3(matrix.col[0]);
    const vec3s y = glms_vec3(matrix.col[1]);
    const vec3s z = glms_vec3(matrix.col[2]);
    const mat3s cofactors = {
        .col = {glms_vec3_cross(y, z), glms_vec3_cross(z, x), glms_vec3_cross(x, y)}};
    return glms_vec3_scale(glms_mat3_mulv(cofactors, normal),
                           glms_vec3_dot(x, cofactors.col[0]) < 0 ? -1 : 1);
}

static void skin_vertex(DeformedMesh *deformed, size_t vertex) {
    const size_t count = deformed->deformer->influence_count;
    const Influence *influences = deformed->deformer->influences + vertex * count;
    mat4s matrix = {0};
    for (size_t i = 0; i < count; i++) {
        for (int c = 0; c < 4 && influences[i].weight != 0; c++) {
            matrix.col[c] = glms_vec4_muladds(deformed->joints[influences[i].joint].col[c],
                                              influences[i].weight, matrix.col[c]);
        }
    }
    // A vertex with no weights stays where it is.
    matrix = matrix.m33 == 0 ? deformed->world : matrix;
    Mesh *mesh = &deformed->mesh;
    mesh->positions[vertex] = glms_mat4_mulv3(matrix, mesh->positions[vertex], 1);
    if (mesh->normals) {
        mesh->normals[vertex] =
            glms_vec4(transform_normal(matrix, glms_vec3(mesh->normals[vertex])), 0);
    }
    if (mesh->tangents) {
        const vec4s tangent = mesh->tangents[vertex];
        mesh->tangents[vertex] =
            glms_vec4(glms_mat4_mulv3(matrix, glms_vec3(tangent), 0), tangent.w);
    }
}

// Only the joints position a skinned mesh, but the mesh's own node still determines the winding
// order. If that node's transform is a reflection, the mesh is therefore skinned in a reflected
// space.
static void apply_skin(DeformedMesh *deformed, const Skin *skin,
                       const SkeletonPose *skeleton_pose) {
    const bool mirrored = glms_mat3_det(glms_mat4_pick3(deformed->world)) < 0;
    deformed->world = glms_scale_make(VEC3(mirrored ? -1 : 1, 1, 1));
    for (size_t i = 0; i < deformed->deformer->joints_needed; i++) {
        const mat4s joint = glms_mat4_mul(deformed->world, skeleton_pose->worlds[skin->joints[i]]);
        deformed->joints[i] =
            skin->inverse_binds ? glms_mat4_mul(joint, skin->inverse_binds[i]) : joint;
    }
    for (size_t i = 0; i < deformed->mesh.vertex_count; i++) {
        skin_vertex(deformed, i);
    }
}

static void normalize_all(vec4s *vectors, const vec4s *fallbacks, size_t count) {
    for (size_t i = 0; vectors && i < count; i++) {
        vectors[i] =
            glms_vec4(normalize_or(glms_vec3(vectors[i]), glms_vec3(fallbacks[i])), vectors[i].w);
    }
}

void deformed_apply_pose(DeformedMesh *deformed, const SkeletonPose *skeleton_pose) {
    const ModelNode *node = &skeleton_pose->hierarchy->nodes[deformed->node];
    const Mesh *rest = deformed->rest;
    const size_t count = rest->vertex_count;
    Mesh *mesh = &deformed->mesh;
    memcpy(mesh->positions, rest->positions, count * sizeof(vec3s));
    if (mesh->normals) {
        memcpy(mesh->normals, rest->normals, count * sizeof(vec4s));
    }
    if (mesh->tangents) {
        memcpy(mesh->tangents, rest->tangents, count * sizeof(vec4s));
    }
    morph(mesh, deformed->deformer, skeleton_pose->weights + node->first_weight);
    deformed->world = skeleton_pose->worlds[deformed->node];
    if (deformer_is_skinned(deformed->deformer, node)) {
        apply_skin(deformed, node->skin, skeleton_pose);
    }
    if (deformed->deformer->flat) {
        mesh_set_flat_normals(mesh);
    } else {
        normalize_all(mesh->normals, rest->normals, count);
    }
    normalize_all(mesh->tangents, rest->tangents, count);
    mesh_finish(mesh);
    for (size_t i = 0; i < count; i++) {
        // The bounding box calculation ignores NaNs, so check for them here.
        if (!isfinite(mesh->positions[i].x + mesh->positions[i].y + mesh->positions[i].z)) {
            mesh->bounds = (Bounds){glms_vec3_fill(-INFINITY), glms_vec3_fill(INFINITY)};
        }
    }
}
