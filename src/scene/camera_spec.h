// A camera, as a scene describes it.
#pragma once

#include "base/geometry.h"
#include "scene/record.h"

typedef struct {
    Record record;
    vec3s position, target, up;
    float fov;
    float ortho_height; // counts only if given; 0 to fit
    float near, far;    // count only if given
    float azimuth, elevation, margin;
} CameraSpec;

extern const Table camera_table;
