// A model at one time in its animations: its nodes, morph weights, cameras, lights and materials.
#pragma once

#include "asset/animation/properties.h"

typedef struct {
    const Hierarchy *hierarchy;
    mat4s *worlds;  // from each node's space to the model's
    float *weights; // morph weights, indexed like Hierarchy.weights
    Trs *animated;  // local transforms by node; only valid where `is_animated` is set
    bool *is_animated;
    bool *hidden;               // by node: whether it or an ancestor is hidden
    PropertySet *property_sets; // indexed like Hierarchy.property_sets
} SkeletonPose;

// Allocates from `arena`, which must outlive the pose. Returns false when memory runs out.
bool skeleton_pose_create(SkeletonPose *skeleton_pose, const Hierarchy *hierarchy, Arena *arena);

// Evaluates the clips at `time`, in seconds. `playing` has one flag per clip. If two clips animate
// the same property, the later clip wins.
void skeleton_pose_set(SkeletonPose *skeleton_pose, const bool *playing, double time);

// Each returns one of the model's cameras, lights or materials as it is in the pose.
ModelCamera skeleton_pose_camera(const SkeletonPose *skeleton_pose, const ModelCamera *rest);
ModelLight skeleton_pose_light(const SkeletonPose *skeleton_pose, const ModelLight *rest);
Material skeleton_pose_material(const SkeletonPose *skeleton_pose, const Material *rest);
