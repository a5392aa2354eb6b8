#include "frame/build.h"

#include "base/stats.h"
#include "frame/batching.h"
#include "frame/camera/camera.h"
#include "frame/cull.h"
#include "frame/effects/effects.h"
#include "frame/gizmos.h"
#include "frame/lights/lights.h"
#include "frame/lights/sky.h"
#include "frame/shadows/shadows.h"
#include "scene/keys/adjustment.h"
#include "scene/schema/track.h"

static bool add_materials(Frame *frame, const Scene *scene, double time) {
    frame->any_emissive = frame->any_ambient_color = false;
    for (size_t i = 0; i < scene->materials.count; i++) {
        Material material = scene->materials.items[i].material;
        if (scene->materials.items[i].spec) {
            adjustment_animate(scene->materials.items[i].spec, time, &material);
        }
        material_disable_missing_maps(&material);
        material.surface.alpha_mode = material_alpha_mode(&material);
        if (GIVEN(&frame->display, shading) && material.surface.shading != SHADING_UNLIT &&
            material.surface.shading != SHADING_SHADOW) {
            material.surface.shading = frame->display.shading;
        }
        if (!frame->display.normal_maps) {
            material.maps[MAP_NORMAL].texture = material.maps[MAP_CLEARCOAT_NORMAL].texture = NULL;
        }
        if (material.surface.ambient.x < 0) {
            material.surface.ambient = material.surface.color;
        }
        frame->any_emissive |= !glms_vec3_eq(material.surface.emissive, 0);
        frame->any_ambient_color |=
            !glms_vec3_eqv(material.surface.ambient, material.surface.color);
        if (!ARRAY_PUSH(&frame->materials, (FrameMaterial){material, material_hash(&material),
                                                           material_features(&material)})) {
            return false;
        }
    }
    return true;
}

static void set_image_settings(Frame *frame, const SceneSpec *scene, double time) {
    frame->image = scene->image;
    frame->display = scene->display;
    frame->bloom = scene->image.bloom ? *scene->image.bloom : (BloomSpec){0};
    record_animate(&frame->image.record, time);
    record_animate(&frame->display.record, time);
    frame->occlusion = scene->occlusion ? *scene->occlusion : (OcclusionSpec){0};
    record_animate(&frame->occlusion.record, time);
    record_animate(&frame->bloom.record, time);
}

static bool build(Frame *frame, const CameraSetup *camera, Moment moment, Error *error) {
    const double time = moment.time;
    const SceneBounds *scene_bounds = camera->bounds;
    const Scene *scene = scene_bounds->scene;
    frame->materials.count = frame->lights.count = frame->shadow_maps.count = 0;
    frame->batches.count = frame->instances.count = frame->quads.count =
        frame->generated_indices.count = 0;
    frame->ranges.count = 0;
    set_image_settings(frame, &scene->spec, time);
    sky_set(frame, scene, time);
    View *view = &frame->camera.view;
    if (!scene_state_fill(&frame->state, scene, time, error) ||
        !camera_view(camera, &frame->state, moment, view, error)) {
        return false;
    }
    // Gizmos and effects are added with the clip planes wide open. If they add any draws, the
    // planes are fitted again to include them.
    const size_t scene_draw_count = frame->state.draws.count;
    const bool shows_scene = !frame->display.shadow_map;
    const float near = view->near;
    const float far = view->far;
    view->near = 0;
    view->far = INFINITY;
    if (!add_materials(frame, scene, time) || !lights_add(frame, scene_bounds, time) ||
        (shows_scene && frame->display.light_markers &&
         !gizmos_add_light_markers(frame, scene_bounds)) ||
        (shows_scene && (!gizmos_add_floor(frame, scene_bounds, time) ||
                         !effects_add(frame, scene_bounds, time)))) {
        return FAIL_MEMORY(error);
    }
    view->near = near;
    view->far = far;
    if (frame->state.draws.count > scene_draw_count &&
        !camera_view(camera, &frame->state, moment, view, error)) {
        return false;
    }
    if (!batch_camera_pass(frame) || !shadows_plan(frame, scene_bounds)) {
        return FAIL_MEMORY(error);
    }
    return true;
}

bool frame_build(Frame *frame, const CameraSetup *camera, Moment moment, Error *error) {
    const Stat outer = stats_enter(STAT_FRAME);
    const bool ok = build(frame, camera, moment, error);
    stats_leave(outer);
    return ok;
}
