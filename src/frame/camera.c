#include "frame/camera.h"

#include "frame/framing.h"
#include "frame/rig.h"

static Pinhole pinhole_of(const IntrinsicsSpec *spec, const ImageSpec *image, double time) {
    IntrinsicsSpec now = *spec;
    record_animate(&now.record, time);
    const int *size = GIVEN(spec, size) ? spec->size : image->size;
    return (Pinhole){.focal = {{now.fx, GIVEN(spec, fy) ? now.fy : now.fx}},
                     .center = {{GIVEN(spec, cx) ? now.cx : (float)size[0] / 2,
                                 GIVEN(spec, cy) ? now.cy : (float)size[1] / 2}},
                     .size = {{(float)size[0], (float)size[1]}}};
}

// `lens` is that of a pose, which counts unless the camera has one of its own.
static void set_lens(const CameraSpec *camera, const ImageSpec *image, Pinhole lens, double time,
                     View *view) {
    view->width = image->size[0];
    view->height = image->size[1];
    const float aspect = (float)view->width / (float)view->height;
    if (camera->intrinsics) {
        lens = pinhole_of(camera->intrinsics, image, time);
    }
    if (lens.focal.x > 0 && !GIVEN(camera, fov) && !GIVEN(camera, ortho_height)) {
        // A picture of another shape keeps the width, and shows more or less above and below.
        const float extra = (lens.size.x / aspect - lens.size.y) / 2;
        view->perspective = !lens.orthographic;
        view->low = glms_vec2_div((vec2s){{-lens.center.x, -lens.center.y - extra}}, lens.focal);
        view->high = glms_vec2_div(
            (vec2s){{lens.size.x - lens.center.x, lens.size.y - lens.center.y + extra}},
            lens.focal);
        return;
    }
    view->perspective = !GIVEN(camera, ortho_height);
    float half_height = camera->ortho_height > 0 ? camera->ortho_height / 2 : 1;
    if (view->perspective) {
        half_height = tanf(glm_rad(camera->fov) / 2);
    }
    view->high = (vec2s){{half_height * aspect, half_height}};
    view->low = glms_vec2_negate(view->high);
}

static Hull hull_for(const Stage *stage) {
    const CameraSpec *camera = &stage->scene->spec.camera;
    if (camera->orbit && (GIVEN(camera->orbit, quaternion) || GIVEN(camera->orbit, axis))) {
        return HULL_SPHERE;
    }
    const bool turns =
        stage->turntable || camera->orbit || record_is_animated(&camera->record, &camera->azimuth);
    return turns ? HULL_CYLINDER : HULL_EXACT;
}

// Frames the scene along `rig.ahead`, for its distance or its window, whichever is not given.
static Rig frame_scene(const Stage *stage, const CameraSpec *camera, Rig rig, View *view) {
    const bool place = camera_is_framed(camera);
    const Hull hull = hull_for(stage);
    const Framing framing = {
        .hull = hull,
        .margin = camera->margin,
        .hold_target = !place || hull != HULL_EXACT || GIVEN(camera, target) || camera->look_at,
        .fit_window = GIVEN(camera, ortho_height) && camera->ortho_height == 0};
    if (stage->is_framed) {
        *view = stage->framed;
    } else if (place || framing.fit_window) {
        view_aim(view, rig.ahead, rig.up);
        view->origin = place || hull != HULL_EXACT ? rig.target : rig.eye;
        framing_fit(stage, &framing, view);
    }
    rig.eye = place ? view->origin : rig.eye;
    return rig;
}

// What a camera with no `target` looks at. A walker looks level, and ahead if it is in the middle.
static vec3s implied_target(const Stage *stage, const Layout *layout) {
    const Scene *scene = stage->scene;
    const CameraSpec *camera = &scene->spec.camera;
    if (camera->look_at) {
        return glms_vec3(layout->poses.items[scene->camera.look_at].world.col[3]);
    }
    const vec3s middle =
        bounds_is_empty(stage->whole) ? VEC3(0, 0, 0) : bounds_center(stage->whole);
    if (!camera->wander) {
        return middle;
    }
    const vec3s up = scene_up(scene);
    const vec3s level =
        glms_vec3_cross(up, glms_vec3_cross(glms_vec3_sub(middle, camera->position), up));
    return glms_vec3_add(camera->position,
                         glms_vec3_eq(level, 0) ? framing_direction(up, 180, 0) : level);
}

// Where the camera is before its walk, tour, orbit and turntable. False if it sits on its target.
static bool stand(const Stage *stage, const Layout *layout, const CameraSpec *camera, double time,
                  Rig *rig, View *view) {
    const Scene *scene = stage->scene;
    *rig = (Rig){GIVEN(camera, position) ? camera->position : VEC3(0, 0, 0), VEC3(0, 0, -1),
                 unit_or(camera->up, stage->up), camera->target};
    Pinhole lens = {0};
    *rig = camera->path    ? rig_on_path(*rig, scene, time)
           : camera->poses ? rig_from_poses(*rig, scene, time, &lens)
                           : *rig;
    if (scene->camera.from_model) {
        *rig = rig_from_model(*rig, layout, &lens);
    } else if (camera->parent) {
        *rig = rig_transform(*rig, layout->poses.items[scene->camera.parent].world);
    }
    if (!GIVEN(camera, target)) {
        rig->target = implied_target(stage, layout);
    }
    if (camera_is_framed(camera)) {
        rig->ahead =
            glms_vec3_negate(framing_direction(rig->up, camera->azimuth, camera->elevation));
        rig->up = camera->tour.count
                      ? rig->up
                      : framing_direction(rig->up, camera->azimuth, camera->elevation + 90);
    } else if (GIVEN(camera, target) || camera->look_at ||
               (GIVEN(camera, position) && !camera->parent)) {
        rig->ahead = unit_or(glms_vec3_sub(rig->target, rig->eye), VEC3(0, 0, 0));
    }
    if (glms_vec3_eq(rig->ahead, 0)) {
        return false;
    }
    set_lens(camera, &scene->spec.image, lens, time, view);
    *rig = frame_scene(stage, camera, *rig, view);
    return true;
}

bool camera_prepare(Stage *stage, Error *error) {
    const CameraSpec *camera = &stage->scene->spec.camera;
    if (hull_for(stage) != HULL_EXACT) {
        stage->reach = framing_measure(stage);
    }
    if (camera_is_framed(camera) && !camera->record.tracks && !camera->look_at &&
        !camera->intrinsics) {
        Rig rig;
        View view = {0};
        stage->is_framed = stand(stage, &stage->start, camera, 0, &rig, &view);
        stage->framed = view;
    }
    if (camera->wander) {
        const vec3s aim =
            GIVEN(camera, target) ? camera->target : implied_target(stage, &stage->start);
        stage->wander = wander_create(stage->scene, aim, error);
    }
    return !camera->wander || stage->wander;
}

// With `look_at`, it keeps its eyes on that object as it walks.
static bool walk(const Stage *stage, double time, Rig *rig, Error *error) {
    const vec3s target = rig->target;
    if (!wander_carry(stage->wander, time, rig, error)) {
        return false;
    }
    if (stage->scene->spec.camera.look_at) {
        rig->target = target;
        rig->ahead = unit_or(glms_vec3_sub(target, rig->eye), rig->ahead);
    }
    return true;
}

static Rig go_round(const Stage *stage, const TurnSpec *spec, double time, Rig rig, View *view) {
    TurnSpec orbit = *spec;
    record_animate(&orbit.record, time);
    if (view->perspective) {
        rig.eye = glms_vec3_add(rig.target,
                                glms_vec3_divs(glms_vec3_sub(rig.eye, rig.target), orbit.zoom));
    } else {
        view->low = glms_vec2_divs(view->low, orbit.zoom);
        view->high = glms_vec2_divs(view->high, orbit.zoom);
    }
    return rig_transform(rig, centered_on(turn_at(spec, stage->up, time), rig.target));
}

static void fit_clip_planes(const CameraSpec *camera, const Layout *layout, View *view) {
    view->near = GIVEN(camera, near) ? camera->near : 0;
    view->far = GIVEN(camera, far) ? camera->far : INFINITY;
    // What is seen at some distance is at least this share of it ahead.
    const vec2s corner = glms_vec2_maxv(view->high, glms_vec2_negate(view->low));
    const float ahead = view->perspective ? 1 / sqrtf(1 + glms_vec2_norm2(corner)) : 0;
    float nearest = INFINITY;
    float farthest = 0;
    for (size_t i = 0; i < layout->draws.count; i++) {
        const Draw *draw = &layout->draws.items[i];
        if (view_may_see(view, draw->bounds)) {
            const Bounds box = view_bounds_of(view, draw->mesh->bounds, draw->world);
            const float distance = bounds_distance(draw->bounds, view->origin);
            nearest = fminf(nearest, fmaxf(box.min.z, distance * ahead));
            farthest = fmaxf(farthest, box.max.z);
        }
    }
    // Planes that are given close in on the objects too, which clips no more and keeps depth
    // precise.
    view->far = fminf(view->far, fmaxf(farthest, view->near) * 1.01F);
    view->far = view->far > 0 ? view->far : 1;
    // Inside an object's box the nearest depth is unknown; reversed depth copes with this ratio.
    const float least = GIVEN(camera, near) ? view->near
                        : view->perspective ? view->far * 1e-6F
                                            : 0;
    view->near = fmaxf(nearest < view->far ? nearest * 0.99F : view->far / 2, least);
    // A model's camera clips what lies outside its planes, but need not spread depth between them.
    const ModelCamera *own = layout->scene->camera.from_model;
    if (own && !GIVEN(camera, near)) {
        view->near = fmaxf(view->near, own->near * rig_model_scale(layout));
    }
    if (own && !GIVEN(camera, far) && own->far > 0) {
        view->far = fminf(view->far, own->far * rig_model_scale(layout));
    }
    view->far = fmaxf(view->far, view->near * 1.001F);
}

bool camera_view(const Stage *stage, const Layout *layout, Moment moment, View *view,
                 Error *error) {
    const double time = moment.camera_time;
    CameraSpec camera = stage->scene->spec.camera;
    record_animate(&camera.record, time);
    *view = (View){0};
    Rig rig;
    if (!stand(stage, layout, &camera, time, &rig, view)) {
        return FAIL_KEY(
            &camera, camera.path ? "path" : "position", error,
            "at %g s the camera sits on its target%s, so it looks nowhere; move one of them", time,
            GIVEN(&camera, target) || camera.look_at ? "" : ", the middle of the scene");
    }
    if (camera.wander && !walk(stage, time, &rig, error)) {
        return false;
    }
    if (camera.tour.count > 0) {
        rig = rig_after_tour(rig, &camera, time);
    }
    if (camera.orbit) {
        rig = go_round(stage, camera.orbit, time, rig, view);
    }
    if (moment.turn != 0) {
        rig = rig_transform(rig, centered_on(rotation_about(stage->up, moment.turn), rig.target));
    }
    view->origin = rig.eye;
    view_aim(view, rig.ahead, rig.up);
    fit_clip_planes(&camera, layout, view);
    return true;
}
