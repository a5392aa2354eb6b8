// Morph targets and skins, applied to a mesh.
#pragma once

#include "asset/animation/skeleton_pose.h"
#include "asset/mesh/mesh.h"

// The offsets that are added to each vertex at a weight of 1. Any of the arrays may be NULL.
typedef struct {
    const vec3s *positions, *normals, *tangents;
    const vec2s *uvs, *second_uvs;
    const vec4s *colors;
} MorphTarget;

typedef struct {
    uint32_t joint; // an index into the joints of the node's skin
    float weight;   // the weights of a vertex sum to 1, unless all are 0
} Influence;

typedef struct {
    const MorphTarget *targets; // every node that uses the part has a weight for each target
    size_t target_count;
    const Influence *influences; // `influence_count` for each vertex
    size_t influence_count;
    size_t joints_needed; // every skin that is used with the part has at least this many joints
    bool flat;            // recompute flat normals; the triangles share no vertices
} Deformer;

// A mesh deformed by a skeleton pose. It borrows the arrays that do not change from the rest mesh,
// so it must never be passed to mesh_destroy.
typedef struct {
    Mesh mesh;
    mat4s world; // from the mesh's space to the model's
    const Mesh *rest;
    const Deformer *deformer;
    size_t node;
    mat4s *joints;
} DeformedMesh;

// `deformer` may be NULL.
static inline bool deformer_is_skinned(const Deformer *deformer, const ModelNode *node) {
    return deformer && deformer->influence_count > 0 && node->skin;
}

// Allocates from `arena`, which must outlive `deformed`. Returns false when memory runs out.
bool deformed_create(DeformedMesh *deformed, const Mesh *rest, const Deformer *deformer,
                     const Hierarchy *hierarchy, size_t node, Arena *arena);

// Applies a pose to the mesh and calls mesh_finish. If any position is not finite, the bounds
// become infinite.
void deformed_apply_pose(DeformedMesh *deformed, const SkeletonPose *skeleton_pose);
