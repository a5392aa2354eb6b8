#include "base/geometry.h"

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

vec3s unit_or(vec3s vector, vec3s fallback) {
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
    return unit_or(glms_vec3_cross(direction, other), VEC3(1, 0, 0));
}
