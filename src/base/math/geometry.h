// Vectors and matrices (cglm's struct API, passed by value), and boxes.
#pragma once

// Records are filled by offset and hashed as bytes, so the types must not be padded for SIMD.
#define CGLM_ALL_UNALIGNED
#include <cglm/struct.h>
#include <stdbool.h>

#define VEC3(x, y, z) ((vec3s){{x, y, z}})

// Axis-aligned. Empty when min exceeds max.
typedef struct {
    vec3s min, max;
} Bounds;

#define BOUNDS_EMPTY ((Bounds){{{FLT_MAX, FLT_MAX, FLT_MAX}}, {{-FLT_MAX, -FLT_MAX, -FLT_MAX}}})

static inline bool bounds_is_empty(Bounds box) {
    return box.min.x > box.max.x || box.min.y > box.max.y || box.min.z > box.max.z;
}

static inline Bounds bounds_union(Bounds a, Bounds b) {
    return (Bounds){glms_vec3_minv(a.min, b.min), glms_vec3_maxv(a.max, b.max)};
}

static inline Bounds bounds_intersection(Bounds a, Bounds b) {
    return (Bounds){glms_vec3_maxv(a.min, b.min), glms_vec3_minv(a.max, b.max)};
}

static inline Bounds bounds_with_point(Bounds box, vec3s point) {
    return bounds_union(box, (Bounds){point, point});
}

static inline vec3s bounds_center(Bounds box) {
    return glms_vec3_center(box.min, box.max);
}

static inline vec3s bounds_size(Bounds box) {
    return glms_vec3_sub(box.max, box.min);
}

// Half the diagonal; 0 for an empty box.
static inline float bounds_radius(Bounds box) {
    return bounds_is_empty(box) ? 0 : glms_vec3_norm(bounds_size(box)) / 2;
}

// Bits 0, 1 and 2 of `index` pick the high x, y and z.
static inline vec3s bounds_corner(Bounds box, int index) {
    return VEC3(index & 1 ? box.max.x : box.min.x, index & 2 ? box.max.y : box.min.y,
                index & 4 ? box.max.z : box.min.z);
}

// The smallest box round `box` after an affine transform. An empty box stays empty.
Bounds bounds_transform(Bounds box, mat4s transform);

// `vector` at length 1, or `fallback` if it has no direction. Any finite length will do.
vec3s normalize_or(vec3s vector, vec3s fallback);

// Some unit vector at right angles to a unit vector.
vec3s perpendicular_to(vec3s direction);

// Counter-clockwise, seen from the tip of the unit axis. Exact at whole quarter turns.
mat4s rotation_about(vec3s axis, double degrees);

// From a point to the nearest part of a box; 0 inside it.
static inline float bounds_distance(Bounds box, vec3s point) {
    return glms_vec3_distance(point, glms_vec3_minv(glms_vec3_maxv(point, box.min), box.max));
}

// The turn of a quaternion [x, y, z, w] of any length; none for a zero one.
mat4s rotation_of(vec4s quaternion);

// Spherical interpolation between unit quaternions, the shorter way round.
vec4s slerp(vec4s from, vec4s to, double share);

// Turns about a point rather than the origin.
mat4s centered_on(mat4s turn, vec3s center);

// A bound on how much a matrix lengthens a vector, exact if it has no shear.
float max_scale_of(mat4s world);

// From 0 to 1, starting and ending at rest.
static inline double ease(double share) {
    return share * share * (3 - 2 * share);
}
