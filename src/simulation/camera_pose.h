// Where a camera stands and looks.
#pragma once

#include "base/math/geometry.h"

typedef struct {
    vec3s eye;
    vec3s ahead, up; // unit, but `up` need not be square to `ahead`
    vec3s target;    // what orbits and turntables go round
} CameraPose;

// Its scale moves the points and changes nothing else.
CameraPose camera_pose_transform(CameraPose pose, mat4s transform);
