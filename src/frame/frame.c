#include "frame/frame.h"

#include "base/stats.h"
#include "frame/camera.h"
#include "frame/cull.h"
#include "frame/effects.h"
#include "frame/lights.h"
#include "frame/pass.h"
#include "frame/props.h"
#include "frame/shadows.h"
#include "frame/sky.h"
#include "image/srgb.h"
#include "scene/track.h"

static bool add_materials(Frame *frame, const Scene *scene, double time) {
    frame->any_emissive = frame->any_own_ambient = false;
    for (size_t i = 0; i < scene->materials.count; i++) {
        Material material = scene->materials.items[i].material;
        if (scene->materials.items[i].spec) {
            material_animate(scene->materials.items[i].spec, time, &material);
        }
        material.surface.alpha_mode = material_alpha_mode(&material);
        if (GIVEN(&frame->display, shading) && material.surface.shading != SHADING_UNLIT &&
            material.surface.shading != SHADING_SHADOW) {
            material.surface.shading = frame->display.shading;
        }
        if (!frame->display.normal_maps) {
            material.maps[MAP_NORMAL].texture = NULL;
        }
        if (material.surface.ambient.x < 0) {
            material.surface.ambient = material.surface.color;
        }
        frame->any_emissive |= !glms_vec3_eq(material.surface.emissive, 0);
        frame->any_own_ambient |= !glms_vec3_eqv(material.surface.ambient, material.surface.color);
        if (!ARRAY_PUSH(&frame->materials, (FrameMaterial){material, material_hash(&material)})) {
            return false;
        }
    }
    return true;
}

static void set_picture(Frame *frame, const SceneSpec *scene, double time) {
    frame->image = scene->image;
    frame->display = scene->display;
    frame->bloom = scene->image.bloom ? *scene->image.bloom : (BloomSpec){0};
    record_animate(&frame->image.record, time);
    record_animate(&frame->display.record, time);
    frame->occlusion = scene->occlusion ? *scene->occlusion : (OcclusionSpec){0};
    record_animate(&frame->occlusion.record, time);
    record_animate(&frame->bloom.record, time);
}

static bool build(Frame *frame, const Stage *stage, Moment moment, Error *error) {
    const double time = moment.time;
    const Scene *scene = stage->scene;
    frame->materials.count = frame->lights.count = frame->shadow_maps.count = 0;
    frame->batches.count = frame->instances.count = frame->quads.count = frame->own_indices.count =
        0;
    frame->ranges.count = 0;
    set_picture(frame, &scene->spec, time);
    sky_set(frame, scene, time);
    View *view = &frame->camera.view;
    if (!layout_fill(&frame->layout, scene, time, error) ||
        !camera_view(stage, &frame->layout, moment, view, error)) {
        return false;
    }
    // The frame adds draws of its own, and the clip planes must then take them in.
    const size_t objects = frame->layout.draws.count;
    const bool pictured = !frame->display.shadow_map;
    const float near = view->near;
    const float far = view->far;
    view->near = 0;
    view->far = INFINITY;
    if (!add_materials(frame, scene, time) || !lights_add(frame, stage, time) ||
        (pictured && frame->display.light_markers && !props_add_markers(frame, stage)) ||
        (pictured && (!props_add_floor(frame, stage, time) || !effects_add(frame, stage, time)))) {
        return FAIL_MEMORY(error);
    }
    view->near = near;
    view->far = far;
    if (frame->layout.draws.count > objects &&
        !camera_view(stage, &frame->layout, moment, view, error)) {
        return false;
    }
    if (!pass_fill_camera(frame) || !shadows_plan(frame, stage)) {
        return FAIL_MEMORY(error);
    }
    frame->depths_first = cull_wants_depths_first(frame);
    return true;
}

bool frame_build(Frame *frame, const Stage *stage, Moment moment, Error *error) {
    const Stat outer = stats_enter(STAT_FRAME);
    const bool ok = build(frame, stage, moment, error);
    stats_leave(outer);
    return ok;
}

void frame_destroy(Frame *frame) {
    layout_destroy(&frame->layout);
    free(frame->materials.items);
    free(frame->lights.items);
    free(frame->shadow_maps.items);
    free(frame->casters.items);
    free(frame->batches.items);
    free(frame->instances.items);
    free(frame->ranges.items);
    free(frame->quads.items);
    free(frame->own_indices.items);
    *frame = (Frame){0};
}

Hash frame_hash(const Frame *frame) {
    Hash hash = pass_hash(frame, &frame->camera, false);
    hash = record_hash(hash, &frame->image.record);
    hash = frame->fog.enabled ? record_hash(hash, &frame->fog.record) : hash;
    hash = frame->image.bloom ? record_hash(hash, &frame->bloom.record) : hash;
    hash = record_hash(hash, &frame->display.record);
    hash = HASH_VALUE(hash, frame->shown_reach);
    hash = HASH_VALUE(hash, frame->any_own_ambient); // it may change how sums are rounded
    hash = frame->occlusion.enabled ? record_hash(hash, &frame->occlusion.record) : hash;
    hash = frame->environment ? HASH_VALUE(hash, frame->environment->hash) : hash;
    hash = HASH_VALUE(hash, frame->sky);
    for (int i = 0; i < SKY_FACES && frame->sky_textures[i]; i++) {
        hash = HASH_VALUE(hash, frame->sky_textures[i]->hash);
    }
    hash = HASH_VALUE(hash, frame->surround);
    hash = hash_bytes(hash, frame->lights.items, frame->lights.count * sizeof(Light));
    for (size_t i = 0; i < frame->shadow_maps.count; i++) {
        hash = HASH_VALUE(hash, frame->shadow_maps.items[i].hash);
    }
    return hash;
}

vec3s frame_background(const Frame *frame) {
    const Background *background = &frame->image.background;
    vec3s color = glms_vec3_clamp(background->color, 0, 1);
    for (int i = 0; i < 3 && frame->image.gamma > 0 && background->spelling > 0; i++) {
        const float as_written = powf(srgb_from_linear(color.raw[i]), frame->image.gamma);
        color.raw[i] = glm_lerp(color.raw[i], as_written, background->spelling);
    }
    return color;
}

static bool has_something_to_draw(const Frame *frame) {
    for (size_t i = 0; i < frame->layout.draws.count; i++) {
        const Mesh *mesh = frame->layout.draws.items[i].mesh;
        if (mesh->primitive != PRIMITIVE_TRIANGLES) {
            return true;
        }
        const float scale = 1 / fmaxf(bounds_radius(mesh->bounds), 1e-30F);
        for (const uint32_t *at = mesh->indices; at < mesh->indices + mesh->index_count; at += 3) {
            const vec3s a = glms_vec3_sub(mesh->positions[at[1]], mesh->positions[at[0]]);
            const vec3s b = glms_vec3_sub(mesh->positions[at[2]], mesh->positions[at[0]]);
            if (glms_vec3_norm2(
                    glms_vec3_cross(glms_vec3_scale(a, scale), glms_vec3_scale(b, scale))) > 0) {
                return true;
            }
        }
    }
    return false;
}

const char *frame_remark(const Frame *frame) {
    if (frame->display.shadow_map) {
        return frame->atlas_width > 0 ? NULL : "that light has no shadow map at this moment";
    }
    if (frame->layout.draws.count == 0) {
        return "there are no visible objects, so the picture is only background";
    }
    if (!has_something_to_draw(frame)) {
        return "no triangle has any area, so the picture is only background";
    }
    if (frame->camera.batch_count == 0) {
        return "no object is in the camera's view; `gnomon info` prints where they are";
    }
    bool any_light =
        frame->lights.count > 0 || frame->environment || glms_vec3_max(frame->surround.ambient) > 0;
    for (size_t i = 0; i < frame->materials.count; i++) {
        const Surface *surface = &frame->materials.items[i].material.surface;
        any_light |= surface->shading == SHADING_UNLIT || glms_vec3_max(surface->emissive) > 0;
    }
    return any_light ? NULL
                     : "no light is on, so all objects are black; leave out \"lights\" for the "
                       "studio rig";
}
