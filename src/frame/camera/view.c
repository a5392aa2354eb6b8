#include "frame/camera/view.h"

void view_aim(View *view, vec3s forward, vec3s up) {
    const vec3s side = glms_vec3_cross(forward, up);
    view->axes[2] = forward;
    view->axes[0] =
        glms_vec3_norm(side) > 1e-5F ? glms_vec3_normalize(side) : perpendicular_to(forward);
    view->axes[1] = glms_vec3_cross(forward, view->axes[0]);
}

static vec3s rotate_into(const View *view, vec3s vector) {
    return VEC3(glms_vec3_dot(view->axes[0], vector), glms_vec3_dot(view->axes[1], vector),
                glms_vec3_dot(view->axes[2], vector));
}

vec3s view_from_world(const View *view, vec3s point) {
    return rotate_into(view, glms_vec3_sub(point, view->origin));
}

vec3s view_to_world(const View *view, vec3s point) {
    vec3s offset = glms_vec3_zero();
    for (int i = 0; i < 3; i++) {
        offset = glms_vec3_add(offset, glms_vec3_scale(view->axes[i], point.raw[i]));
    }
    return glms_vec3_add(view->origin, offset);
}

mat4s view_matrix(const View *view, mat4s world) {
    for (int i = 0; i < 3; i++) {
        world.col[i] = glms_vec4(rotate_into(view, glms_vec3(world.col[i])), 0);
    }
    world.col[3] = glms_vec4(view_from_world(view, glms_vec3(world.col[3])), 1);
    return world;
}

Bounds view_bounds_of(const View *view, Bounds box, mat4s world) {
    return bounds_transform(box, view_matrix(view, world));
}

vec2s view_pixels_per_unit(const View *view) {
    return glms_vec2_div((vec2s){{(float)view->width, (float)view->height}},
                         glms_vec2_sub(view->high, view->low));
}

// The error of a float calculation is a few parts in ten million of its largest intermediate term.
float view_rounding_error(const View *view, mat4s to_view, Bounds box, float nearest) {
    float largest = glms_vec3_norm(glms_vec3(to_view.col[3]));
    for (int i = 0; i < 3; i++) {
        largest += glms_vec3_norm(glms_vec3(to_view.col[i])) *
                   fmaxf(fabsf(box.min.raw[i]), fabsf(box.max.raw[i]));
    }
    const float window = glms_vec2_norm(view->low) + glms_vec2_norm(view->high);
    const vec2s scale = view_pixels_per_unit(view);
    return 5e-7F * (view->perspective ? largest / nearest * (1 + window) : largest + window) *
           fmaxf(scale.x, scale.y);
}

mat4s view_projection(const View *view) {
    const vec4s forward = glms_vec4(view->axes[2], 0);
    const vec4s one = {{0, 0, 0, 1}};
    mat4s rows;
    rows.col[3] = view->perspective ? forward : one;
    for (int i = 0; i < 2; i++) {
        const float span = view->high.raw[i] - view->low.raw[i];
        const float shift = -(view->high.raw[i] + view->low.raw[i]) / span;
        rows.col[i] = glms_vec4_add(glms_vec4_scale(glms_vec4(view->axes[i], 0), 2 / span),
                                    glms_vec4_scale(rows.col[3], shift));
    }
    // Depth is (far - z) / (far - near), multiplied by near / z in perspective.
    const float depth = view->far - view->near;
    const float gain = view->perspective ? view->near : 1;
    const float constant = isinf(view->far) ? 1 : view->far / depth;
    rows.col[2] = glms_vec4_add(glms_vec4_scale(forward, -gain / depth),
                                glms_vec4_scale(one, gain * constant));
    return glms_mat4_transpose(rows);
}

void view_frustum_corners(const View *view, float near, float far, vec3s corners[8]) {
    const Bounds window = {{{view->low.x, view->low.y, near}}, {{view->high.x, view->high.y, far}}};
    for (int i = 0; i < 8; i++) {
        const vec3s corner = bounds_corner(window, i);
        const float spread = view->perspective ? corner.z : 1;
        corners[i] = view_to_world(view, VEC3(corner.x * spread, corner.y * spread, corner.z));
    }
}

// Returns the maximum of dot(normal, point) over the points of a box.
static float box_support(vec3s center, vec3s half, vec3s normal) {
    return glms_vec3_dot(normal, center) + fabsf(normal.x) * half.x + fabsf(normal.y) * half.y +
           fabsf(normal.z) * half.z;
}

bool view_frustum_intersects(const View *view, Bounds box) {
    const vec3s center = glms_vec3_sub(bounds_center(box), view->origin);
    const vec3s half = glms_vec3_scale(bounds_size(box), 0.5F);
    const vec3s forward = view->axes[2];
    if (box_support(center, half, forward) < view->near ||
        box_support(center, half, glms_vec3_negate(forward)) < -view->far) {
        return false;
    }
    for (int side = 0; side < 4; side++) {
        const float sign = side < 2 ? 1 : -1;
        const float edge = (side < 2 ? view->low : view->high).raw[side % 2];
        const vec3s tilt = glms_vec3_scale(forward, view->perspective ? edge : 0);
        const vec3s inward = glms_vec3_scale(glms_vec3_sub(view->axes[side % 2], tilt), sign);
        if (box_support(center, half, inward) < (view->perspective ? 0 : sign * edge)) {
            return false;
        }
    }
    return true;
}
