// The scene keys for spins and orbits: constant rotation about an axis, without keyframes.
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

// Returns the rotation at `time`, about the spec's centre. The axis defaults to `up`. Returns the
// identity if `rotation` is NULL.
mat4s rotation_at(const RotationSpec *rotation, vec3s up, double time);

// Returns the seconds that a full revolution takes, or 0 if `rotation` is NULL or its speed is 0.
double rotation_period(const RotationSpec *rotation);
