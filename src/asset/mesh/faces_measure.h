// Face normals and corner angles. The functions are inline because they run for every corner of a
// model.
#pragma once

#include "asset/mesh/faces.h"

// The cosines of the crease angle and of half of it. The angle is 40 degrees less 0.05, so that
// rounding cannot decide the result for a regular nine-sided prism. Faces that are all within half
// the angle of their mean are within the full angle of each other.
#define COS_CREASE 0.76661F
#define COS_HALF_CREASE 0.93984F

// Double precision is needed so that the square of any float fits.
typedef struct {
    double x, y, z;
} Vec3d;

static inline Vec3d vector_between(vec3s from, vec3s to) {
    return (Vec3d){(double)to.x - from.x, (double)to.y - from.y, (double)to.z - from.z};
}

static inline double dot(Vec3d a, Vec3d b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline Vec3d cross(Vec3d a, Vec3d b) {
    return (Vec3d){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline vec3s scaled(Vec3d v, double scale) {
    return VEC3((float)(v.x * scale), (float)(v.y * scale), (float)(v.z * scale));
}

static inline vec3s point_at(const FaceSet *set, uint32_t corner) {
    return set->positions.items[set->corners.items[corner].position];
}

static inline uint32_t corner_after(const Face *face, uint32_t corner) {
    return corner + 1 < face->first + face->count ? corner + 1 : face->first;
}

static inline uint32_t corner_before(const Face *face, uint32_t corner) {
    return (corner > face->first ? corner : face->first + face->count) - 1;
}

// Returns the normalised sum of the area vectors, which also works for concave and non-planar
// polygons. Returns zero for a face with no area.
static inline vec3s face_normal(const FaceSet *set, const Face *face) {
    const vec3s origin = point_at(set, face->first);
    Vec3d last = vector_between(origin, point_at(set, face->first + 1));
    Vec3d sum = {0};
    for (uint32_t i = 2; i < face->count; i++) {
        const Vec3d here = vector_between(origin, point_at(set, face->first + i));
        const Vec3d area = cross(last, here);
        sum = (Vec3d){sum.x + area.x, sum.y + area.y, sum.z + area.z};
        last = here;
    }
    const double length = sqrt(dot(sum, sum));
    return scaled(sum, length > 0 ? 1 / length : 0);
}

// The minimum corner angle in radians, so that rounding cannot give a sliver triangle a zero or
// negative weight.
#define MIN_ANGLE 1e-5F

// Approximates atan2, in the range 0 to pi, to within 0.0002. It is faster than atan2f, and gives
// the same result with every C library.
static inline float fast_angle(double sine, double cosine) {
    // The tangent of the angle's distance from the middle of its quadrant.
    const float t = (float)((fabs(sine) - fabs(cosine)) / (fabs(sine) + fabs(cosine) + DBL_MIN));
    const float s = t * t;
    const float acute =
        GLM_PI_4f + t * (0.99921F + s * (-0.32118F + s * (0.14627F + s * -0.038899F)));
    return GLM_PI_2f - copysignf(GLM_PI_2f - glm_max(acute, MIN_ANGLE), (float)cosine);
}

static inline float corner_angle(const FaceSet *set, const Face *face, uint32_t corner,
                                 vec3s normal) {
    const vec3s point = point_at(set, corner);
    const Vec3d out = vector_between(point, point_at(set, corner_after(face, corner)));
    const Vec3d back = vector_between(point, point_at(set, corner_before(face, corner)));
    const double sine = dot(cross(out, back), (Vec3d){normal.x, normal.y, normal.z});
    const float angle = fast_angle(sine, dot(out, back));
    return sine < 0 ? 2 * GLM_PIf - angle : angle;
}
