#include "base/math/geometry.h"

Bounds bounds_transform(Bounds box, mat4s transform) {
    if (bounds_is_empty(box)) {
        return box;
    }
    const vec3s offset = glms_vec3(transform.col[3]);
    Bounds result = {offset, offset};
    for (int axis = 0; axis < 3; axis++) {
        const vec3s low = glms_vec3_scale(glms_vec3(transform.col[axis]), box.min.raw[axis]);
        const vec3s high = glms_vec3_scale(glms_vec3(transform.col[axis]), box.max.raw[axis]);
        result.min = glms_vec3_add(result.min, glms_vec3_minv(low, high));
        result.max = glms_vec3_add(result.max, glms_vec3_maxv(low, high));
    }
    return result;
}

vec3s normalize_or(vec3s vector, vec3s fallback) {
    const double x = vector.x;
    const double y = vector.y;
    const double z = vector.z;
    const double length = sqrt(x * x + y * y + z * z);
    if (!(length > 0) || isinf(length)) {
        return fallback;
    }
    return VEC3((float)(x / length), (float)(y / length), (float)(z / length));
}

vec3s perpendicular_to(vec3s direction) {
    const vec3s other = fabsf(direction.y) < 0.9F ? VEC3(0, 1, 0) : VEC3(0, 0, -1);
    return normalize_or(glms_vec3_cross(direction, other), VEC3(1, 0, 0));
}

mat4s rotation_about(vec3s axis, double degrees) {
    const double radians = fmod(degrees, 360) * M_PI / 180;
    const bool right_angle = fmod(degrees, 90) == 0;
    const double c = right_angle ? round(cos(radians)) : cos(radians);
    const double s = right_angle ? round(sin(radians)) : sin(radians);
    mat4s rotation = glms_mat4_identity();
    for (int i = 0; i < 3; i++) {
        const int j = (i + 1) % 3;
        const int k = (i + 2) % 3;
        rotation.raw[i][i] = (float)(c + (1 - c) * axis.raw[i] * axis.raw[i]);
        rotation.raw[i][j] = (float)((1 - c) * axis.raw[i] * axis.raw[j] + s * axis.raw[k]);
        rotation.raw[i][k] = (float)((1 - c) * axis.raw[i] * axis.raw[k] - s * axis.raw[j]);
    }
    return rotation;
}

mat4s quaternion_to_matrix(vec4s quaternion) {
    return glms_quat_mat4(glms_quat_normalize(
        glms_quat_init(quaternion.x, quaternion.y, quaternion.z, quaternion.w)));
}

vec4s slerp(vec4s from, vec4s to, double t) {
    to = glms_vec4_dot(from, to) < 0 ? glms_vec4_negate(to) : to;
    const double angle = 2 * atan2((double)glms_vec4_distance(from, to),
                                   (double)glms_vec4_norm(glms_vec4_add(from, to)));
    if (angle < 1e-6) {
        return from;
    }
    return glms_vec4_add(glms_vec4_scale(from, (float)(sin((1 - t) * angle) / sin(angle))),
                         glms_vec4_scale(to, (float)(sin(t * angle) / sin(angle))));
}

mat4s rotate_about_point(mat4s rotation, vec3s center) {
    rotation.col[3] = glms_vec4(glms_vec3_sub(center, glms_mat4_mulv3(rotation, center, 0)), 1);
    return rotation;
}

float max_scale_of(mat4s world) {
    float max_sum = 0;
    for (int i = 0; i < 3; i++) {
        float sum = 0;
        for (int j = 0; j < 3; j++) {
            sum += fabsf(glms_vec3_dot(glms_vec3(world.col[i]), glms_vec3(world.col[j])));
        }
        max_sum = glm_max(max_sum, sum);
    }
    return sqrtf(max_sum);
}

float handedness(const mat4s *world) {
    const vec4s *m = world->col;
    const double determinant = m[0].x * ((double)m[1].y * m[2].z - (double)m[1].z * m[2].y) +
                               m[0].y * ((double)m[1].z * m[2].x - (double)m[1].x * m[2].z) +
                               m[0].z * ((double)m[1].x * m[2].y - (double)m[1].y * m[2].x);
    return determinant < 0 ? -1 : 1;
}

// The cofactor matrix needs no inverse. The axes are scaled first, to keep their products in range.
vec3s normal_to_world(const mat4s *world, vec3s normal) {
    float size = FLT_MIN;
    for (int i = 0; i < 3; i++) {
        size += fabsf(world->col[i].x) + fabsf(world->col[i].y) + fabsf(world->col[i].z);
    }
    const vec3s x = glms_vec3_scale(glms_vec3(world->col[0]), 1 / size);
    const vec3s y = glms_vec3_scale(glms_vec3(world->col[1]), 1 / size);
    const vec3s z = glms_vec3_scale(glms_vec3(world->col[2]), 1 / size);
    const vec3s across = glms_vec3_cross(y, z);
    vec3s turned = glms_vec3_scale(across, normal.x);
    turned = vec3_add_scaled(turned, glms_vec3_cross(z, x), normal.y);
    turned = vec3_add_scaled(turned, glms_vec3_cross(x, y), normal.z);
    const float length = copysignf(glms_vec3_norm(turned), glms_vec3_dot(x, across));
    return length != 0 ? glms_vec3_scale(turned, 1 / length) : turned;
}
