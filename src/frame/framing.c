#include "frame/framing.h"

// The four sides of the view, each pushed in until it touches the scene. With the eye at c, a
// point p is inside the right side if p.x - slope p.z <= c.x - slope c.z, and so on.
typedef struct {
    const View *view;
    vec2s slope;
    vec2s high, low; // the largest values of +-p - slope p.z
    Bounds box;      // in view space
} Fit;

static void include(void *context, vec3s point) {
    Fit *fit = context;
    const vec3s p = view_from_world(fit->view, point);
    fit->box = bounds_with_point(fit->box, p);
    for (int i = 0; i < 2; i++) {
        fit->high.raw[i] = glm_max(fit->high.raw[i], p.raw[i] - fit->slope.raw[i] * p.z);
        fit->low.raw[i] = glm_max(fit->low.raw[i], -p.raw[i] - fit->slope.raw[i] * p.z);
    }
}

static Fit fit_sides(const Stage *stage, const View *view, vec2s slope) {
    Fit fit = {view, slope, {{-FLT_MAX, -FLT_MAX}}, {{-FLT_MAX, -FLT_MAX}}, BOUNDS_EMPTY};
    stage_visit_hull(stage, include, &fit);
    return fit;
}

// One pair of sides sets the distance, and the other has room to spare. Narrowing that pair until
// it touches too finds the place from which the scene is centred between them.
static void center_in_perspective(const Stage *stage, Fit fit, vec3s *eye) {
    for (int round = 0; round < 3; round++) {
        vec2s slope = fit.slope;
        for (int i = 0; i < 2; i++) {
            const float touching = -(fit.high.raw[i] + fit.low.raw[i]) / 2 / slope.raw[i];
            const float middle = bounds_center(fit.box).z;
            slope.raw[i] *= glm_clamp((middle - touching) / (middle - eye->z), 0.05F, 1);
        }
        fit = fit_sides(stage, fit.view, slope);
    }
    eye->x = (fit.high.x - fit.low.x) / 2;
    eye->y = (fit.high.y - fit.low.y) / 2;
}

void framing_fit(const Stage *stage, const Framing *framing, View *view) {
    const vec2s usable =
        glms_vec2_scale(glms_vec2_sub(view->high, view->low), 0.5F - framing->margin);
    const Fit fit = fit_sides(stage, view, view->perspective ? usable : glms_vec2_zero());
    const float radius = bounds_radius(fit.box);
    if (radius == 0) {
        view->origin = view_to_world(view, VEC3(0, 0, -1));
        return;
    }
    vec3s eye = VEC3(0, 0, fit.box.min.z - radius * (view->perspective ? 0.1F : 1));
    float zoom = 0;
    for (int i = 0; i < 2; i++) {
        const float high = fit.high.raw[i];
        const float low = fit.low.raw[i];
        const float half = framing->hold_target ? fmaxf(high, low) : (high + low) / 2;
        eye.raw[i] = framing->hold_target ? 0 : (high - low) / 2;
        eye.z = view->perspective ? fminf(eye.z, -half / usable.raw[i]) : eye.z;
        zoom = fmaxf(zoom, half / usable.raw[i]);
    }
    if (view->perspective && !framing->hold_target) {
        center_in_perspective(stage, fit, &eye);
    }
    view->origin = view_to_world(view, eye);
    if (framing->fit_window && zoom > 0) {
        view->low = glms_vec2_scale(view->low, zoom);
        view->high = glms_vec2_scale(view->high, zoom);
    }
}

vec3s framing_direction(vec3s up, double azimuth, double elevation) {
    const vec3s front = unit_or(glms_vec3_cross(VEC3(1, 0, 0), up), VEC3(0, 0, 1));
    const mat4s turn = glms_mat4_mul(rotation_about(up, azimuth),
                                     rotation_about(glms_vec3_cross(front, up), elevation));
    return glms_mat4_mulv3(turn, front, 0);
}
