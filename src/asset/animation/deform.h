// Morph targets and skins, applied to a mesh.
#pragma once

#include "asset/animation/skeleton_pose.h"
#include "asset/mesh/mesh.h"

// What is added to each vertex at a weight of 1. Any may be NULL.
typedef struct {
    const vec3s *positions, *normals, *tangents;
} MorphTarget;

typedef struct {
    uint32_t joint; // within the node's skin
    float weight;   // a vertex's add up to 1, unless all are 0
} Influence;

typedef struct {
    const MorphTarget *targets; // no more than the weights of any node that holds the part
    size_t target_count;
    const Influence *influences; // `influence_count` for each vertex
    size_t influence_count;
    size_t joints_needed; // no skin that is used with it has fewer
    bool flat;            // normals follow the triangles, which share no vertices
} Deformer;

// A mesh in some posture. It borrows the arrays that do not change from the mesh at rest, so it is
// never passed to mesh_destroy.
typedef struct {
    Mesh mesh;
    mat4s world; // from the mesh's space to the model's
    const Mesh *rest;
    const Deformer *deformer;
    size_t node;
    mat4s *joints;
} Deformed;

// `deformer` may be NULL.
static inline bool deformer_is_skinned(const Deformer *deformer, const ModelNode *node) {
    return deformer && deformer->influence_count > 0 && node->skin;
}

// It lasts as long as the arena. False when memory runs out.
bool deformed_create(Deformed *deformed, const Mesh *rest, const Deformer *deformer,
                     const Hierarchy *hierarchy, size_t node, Arena *arena);

// Fills and finishes the mesh. If a vertex leaves the range of floats, the bounds are infinite.
void deformed_set(Deformed *deformed, const SkeletonPose *skeleton_pose);
