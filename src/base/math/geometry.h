// Vectors and matrices (cglm's struct API, passed by value), and bounding boxes.
#pragma once

// Structs that contain these types are filled by offset and hashed as bytes, so the types must not
// be padded for SIMD.
#define CGLM_ALL_UNALIGNED
#include <cglm/struct.h>
#include <stdbool.h>

#define VEC3(x, y, z) ((vec3s){{x, y, z}})

// Returns a + b x scale.
static inline vec3s vec3_add_scaled(vec3s a, vec3s b, float scale) {
    return VEC3(a.x + b.x * scale, a.y + b.y * scale, a.z + b.z * scale);
}

// The direction after a mirror with this unit normal.
static inline vec3s vec3_reflect(vec3s direction, vec3s normal) {
    return vec3_add_scaled(direction, normal, -2 * glms_vec3_dot(direction, normal));
}

// Of a linear colour with sRGB's primaries.
static inline float luminance_of(vec3s color) {
    return 0.2126F * color.x + 0.7152F * color.y + 0.0722F * color.z;
}

// An axis-aligned bounding box. It is empty when min exceeds max on any axis.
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

// Returns half the length of the diagonal, or 0 for an empty box.
static inline float bounds_radius(Bounds box) {
    return bounds_is_empty(box) ? 0 : glms_vec3_norm(bounds_size(box)) / 2;
}

// Bits 0, 1 and 2 of `index` select the maximum x, y and z respectively.
static inline vec3s bounds_corner(Bounds box, int index) {
    return VEC3(index & 1 ? box.max.x : box.min.x, index & 2 ? box.max.y : box.min.y,
                index & 4 ? box.max.z : box.min.z);
}

// Returns the bounding box of `box` after an affine transform. An empty box stays empty.
Bounds bounds_transform(Bounds box, mat4s transform);

// Returns `vector` normalised, or `fallback` if it is zero or not finite. No finite length
// underflows or overflows.
vec3s normalize_or(vec3s vector, vec3s fallback);

// Returns an arbitrary unit vector perpendicular to the unit vector `direction`.
vec3s perpendicular_to(vec3s direction);

// Returns a rotation that is counter-clockwise when seen from the tip of the unit vector `axis`. It
// is exact at multiples of 90 degrees.
mat4s rotation_about(vec3s axis, double degrees);

// Returns the distance from a point to a box, which is 0 inside the box.
static inline float bounds_distance(Bounds box, vec3s point) {
    return glms_vec3_distance(point, glms_vec3_minv(glms_vec3_maxv(point, box.min), box.max));
}

// Converts a quaternion [x, y, z, w] of any length to a rotation matrix. A zero quaternion gives
// the identity.
mat4s quaternion_to_matrix(vec4s quaternion);

// Spherical linear interpolation between unit quaternions, along the shorter arc.
vec4s slerp(vec4s from, vec4s to, double t);

// Returns `rotation` applied about the point `center` instead of the origin.
mat4s rotate_about_point(mat4s rotation, vec3s center);

// Returns an upper bound on the factor by which a matrix lengthens a vector. It is exact if the
// matrix has no shear.
float max_scale_of(mat4s world);

// Returns -1 if the matrix mirrors, and otherwise 1.
float handedness(const mat4s *world);

// Returns the unit normal of a surface after the matrix has transformed the surface, or zero.
vec3s normal_to_world(const mat4s *world, vec3s normal);

// The smoothstep curve, which goes from 0 to 1 with zero slope at both ends.
static inline double ease(double t) {
    return t * t * (3 - 2 * t);
}
