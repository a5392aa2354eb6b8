// Where a camera stands and looks.
#pragma once

#include "base/math/geometry.h"

typedef struct {
    vec3s eye;
    vec3s forward, up; // Unit vectors; `up` need not be perpendicular to `forward`.
    vec3s target;      // The centre of orbits and turntables.
} CameraPose;

// Transforms a pose. A scale in `transform` moves `eye` and `target`, but the directions stay unit
// vectors.
CameraPose camera_pose_transform(CameraPose pose, mat4s transform);
