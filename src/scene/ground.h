// The ground plane, perpendicular to `up`. Scenes give positions on it as two coordinates.
#pragma once

#include "base/math/geometry.h"

// An orthonormal basis. The axes are X and Z when Y is up, and X and Y when Z is up.
typedef struct {
    vec3s axes[2], up;
} Ground;

static inline Ground ground_for(vec3s up) {
    const vec3s first = fabsf(up.x) < 0.9F ? VEC3(1, 0, 0) : VEC3(0, 1, 0);
    const vec3s side = glms_vec3_normalize(glms_vec3_cross(first, up));
    const bool backwards = glms_vec3_max(side) < -glms_vec3_min(side);
    return (Ground){{glms_vec3_cross(up, side), backwards ? glms_vec3_negate(side) : side}, up};
}

// Returns the point's two ground coordinates in x and y, and its height in z.
static inline vec3s ground_from_world(const Ground *ground, vec3s point) {
    return VEC3(glms_vec3_dot(point, ground->axes[0]), glms_vec3_dot(point, ground->axes[1]),
                glms_vec3_dot(point, ground->up));
}

static inline vec3s ground_to_world(const Ground *ground, double a, double b, double height) {
    return glms_vec3_add(glms_vec3_add(glms_vec3_scale(ground->axes[0], (float)a),
                                       glms_vec3_scale(ground->axes[1], (float)b)),
                         glms_vec3_scale(ground->up, (float)height));
}
