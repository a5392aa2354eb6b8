// Where a model's nodes are at one moment of its animations.
#pragma once

#include "asset/animation/hierarchy.h"

typedef struct {
    const Hierarchy *hierarchy;
    mat4s *worlds;  // from each node's space to the model's
    float *weights; // as Hierarchy.weights
    Trs *moved;     // by node; only where `is_moved`
    bool *is_moved;
} SkeletonPose;

// It lasts as long as the arena. False when memory runs out.
bool skeleton_pose_create(SkeletonPose *skeleton_pose, const Hierarchy *hierarchy, Arena *arena);

// Plays the clips whose flags are raised; where two move the same thing, the later wins.
void skeleton_pose_set(SkeletonPose *skeleton_pose, const bool *playing, double time);
