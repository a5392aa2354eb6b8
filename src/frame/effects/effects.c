#include "frame/effects/effects.h"

#include "frame/camera/framing.h"
#include "frame/gizmos.h"
#include "scene/schema/track.h"

bool effects_add_streak(Frame *frame, vec3s from, vec3s to, float width, float opacity) {
    const View *view = &frame->camera.view;
    const vec3s middle = glms_vec3_center(from, to);
    const vec3s along = glms_vec3_sub(to, middle);
    const float depth = view->perspective ? fabsf(glms_vec3_dot(middle, view->axes[2])) : 1;
    const float drawn_width =
        fmaxf(width, 1.5F * depth * (view->high.y - view->low.y) / (float)view->height);
    const vec3s view_direction = view->perspective ? middle : view->axes[2];
    const vec3s across = glms_vec3_scale(
        normalize_or(glms_vec3_cross(along, view_direction), view->axes[0]), drawn_width / 2);
    Instance quad = {.tint = {{1, 1, 1, opacity * width / drawn_width}}};
    for (int i = 0; i < 3; i++) {
        quad.rows[i] = (vec4s){{across.raw[i], along.raw[i], 0, middle.raw[i]}};
    }
    return ARRAY_PUSH(&frame->quads, quad);
}

mat4s effects_box_transform(Bounds bounds) {
    mat4s box = glms_scale_make(glms_vec3_scale(bounds_size(bounds), 0.5F));
    box.col[3] = glms_vec4(bounds_center(bounds), 1);
    return box;
}

static bool add_effect(Frame *frame, const EffectSpec *spec, vec3s up, double time) {
    static bool (*const builders[])(EffectBuild *) = {plume_build, plume_build, rain_build,
                                                      lightning_build};
    const vec3s front = framing_direction(up, 0, 0);
    EffectBuild build = {
        frame, spec, time, {glms_vec3_cross(up, front), up, front}, {.type = spec->type}};
    const size_t first = frame->quads.count;
    if (!builders[spec->type](&build)) {
        return false;
    }
    FrameMaterial material = {.material = material_default(),
                              .hash = HASH_VALUE(0, build.effect),
                              .effect = build.effect,
                              .first_quad = first,
                              .quad_count = frame->quads.count - first};
    material.material.surface.alpha_mode = ALPHA_BLEND;
    return material.quad_count == 0 ||
           gizmos_add(frame, &gizmo_box, build.box, &material, spec->type == EFFECT_STEAM);
}

bool effects_add(Frame *frame, const SceneBounds *scene_bounds, double time) {
    const SceneSpec *scene = &scene_bounds->scene->spec;
    for (size_t i = 0; i < scene->effects.count; i++) {
        EffectSpec spec = scene->effects.items[i];
        record_animate(&spec.record, time);
        spec.position = scene_to_world(scene_bounds->scene, spec.position);
        if (spec.enabled && !add_effect(frame, &spec, scene_up(scene_bounds->scene), time)) {
            return false;
        }
    }
    return true;
}
