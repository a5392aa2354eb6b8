#include "asset/animation/deform.h"

#include <string.h>

// Gives the mesh its own UVs and colours, but only those that a morph target changes.
static bool allocate_morphed_attributes(Mesh *mesh, const Deformer *deformer, Arena *arena) {
    bool uvs = false;
    bool second_uvs = false;
    bool colors = false;
    for (size_t i = 0; i < deformer->target_count; i++) {
        uvs |= deformer->targets[i].uvs != NULL;
        second_uvs |= deformer->targets[i].second_uvs != NULL;
        colors |= deformer->targets[i].colors != NULL;
    }
    const size_t count = mesh->vertex_count;
    mesh->uvs = uvs ? arena_alloc(arena, count, sizeof(vec2s)) : mesh->uvs;
    mesh->second_uvs = second_uvs ? arena_alloc(arena, count, sizeof(vec2s)) : mesh->second_uvs;
    mesh->colors = colors ? arena_alloc(arena, count, sizeof(vec4s)) : mesh->colors;
    return (!uvs || mesh->uvs) && (!second_uvs || mesh->second_uvs) && (!colors || mesh->colors);
}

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
           !mesh->tangents == !rest->tangents && deformed->joints &&
           allocate_morphed_attributes(mesh, deformer, arena);
}

// `items` are vectors of `width` floats, and `offsets` are vectors of `offset_width` floats.
static void add_offsets(void *items, size_t width, const void *offsets, size_t offset_width,
                        size_t count, float weight) {
    float *item = items;
    const float *offset = offsets;
    for (size_t i = 0; items && offsets && i < count; i++, item += width, offset += offset_width) {
        for (size_t c = 0; c < offset_width; c++) {
            item[c] += weight * offset[c];
        }
    }
}

static void morph(Mesh *mesh, const Deformer *deformer, const float *weights) {
    const size_t count = mesh->vertex_count;
    for (size_t i = 0; i < deformer->target_count; i++) {
        const MorphTarget *target = &deformer->targets[i];
        if (weights[i] != 0) {
            add_offsets(mesh->positions, 3, target->positions, 3, count, weights[i]);
            add_offsets(mesh->normals, 4, target->normals, 3, count, weights[i]);
            add_offsets(mesh->tangents, 4, target->tangents, 3, count, weights[i]);
            add_offsets(mesh->uvs, 2, target->uvs, 2, count, weights[i]);
            add_offsets(mesh->second_uvs, 2, target->second_uvs, 2, count, weights[i]);
            add_offsets(mesh->colors, 4, target->colors, 4, count, weights[i]);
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

// An array that the mesh lacks, or borrows from the rest mesh, is left alone.
static void reset(void *items, const void *rest, size_t size) {
    if (items != rest) {
        memcpy(items, rest, size);
    }
}

void deformed_apply_pose(DeformedMesh *deformed, const SkeletonPose *skeleton_pose) {
    const ModelNode *node = &skeleton_pose->hierarchy->nodes[deformed->node];
    const Mesh *rest = deformed->rest;
    const size_t count = rest->vertex_count;
    Mesh *mesh = &deformed->mesh;
    reset(mesh->positions, rest->positions, count * sizeof(vec3s));
    reset(mesh->normals, rest->normals, count * sizeof(vec4s));
    reset(mesh->tangents, rest->tangents, count * sizeof(vec4s));
    reset(mesh->uvs, rest->uvs, count * sizeof(vec2s));
    reset(mesh->second_uvs, rest->second_uvs, count * sizeof(vec2s));
    reset(mesh->colors, rest->colors, count * sizeof(vec4s));
    morph(mesh, deformed->deformer, skeleton_pose->weights + node->first_weight);
    for (size_t i = 0; mesh->colors != rest->colors && i < count; i++) {
        mesh->colors[i] = glms_vec4_clamp(mesh->colors[i], 0, 1);
    }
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
