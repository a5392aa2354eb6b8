// Steady turning about an axis, which needs no keys.
#pragma once

#include "base/math/geometry.h"
#include "scene/schema/record.h"

// Each of the three tables uses some of the members.
typedef struct {
    Record record;
    vec3s axis, center;
    float speed, angle;
    int keep_facing;
    vec4s quaternion;
    float zoom;
} RotationSpec;

extern const Table spin_table, orbit_table, camera_orbit_table;

// The turn at a moment, about its centre, and about `up` unless it has an axis. None for NULL.
mat4s rotation_at(const RotationSpec *turn, vec3s up, double time);

// Seconds for a full turn; 0 if it does not turn steadily, or is NULL.
double rotation_period(const RotationSpec *turn);
