// The transforms of a model's nodes, and its morph weights, at one time in its animations.
#pragma once

#include "asset/animation/hierarchy.h"

typedef struct {
    const Hierarchy *hierarchy;
    mat4s *worlds;  // from each node's space to the model's
    float *weights; // morph weights, indexed like Hierarchy.weights
    Trs *animated;  // local transforms by node; only valid where `is_animated` is set
    bool *is_animated;
} SkeletonPose;

// Allocates from `arena`, which must outlive the pose. Returns false when memory runs out.
bool skeleton_pose_create(SkeletonPose *skeleton_pose, const Hierarchy *hierarchy, Arena *arena);

// Evaluates the clips at `time`, in seconds. `playing` has one flag per clip. If two clips animate
// the same property, the later clip wins.
void skeleton_pose_set(SkeletonPose *skeleton_pose, const bool *playing, double time);
