#include "frame/camera.h"

#include "frame/framing.h"
#include "scene/track.h"

static void set_lens(const CameraSpec *camera, const ImageSpec *image, View *view) {
    view->width = image->size[0];
    view->height = image->size[1];
    view->perspective = !GIVEN(camera, ortho_height);
    float half_height = camera->ortho_height > 0 ? camera->ortho_height / 2 : 1;
    if (view->perspective) {
        half_height = tanf(glm_rad(camera->fov) / 2);
    }
    view->high = (vec2s){{half_height * (float)view->width / (float)view->height, half_height}};
    view->low = glms_vec2_negate(view->high);
}

static bool place(const Stage *stage, const CameraSpec *camera, View *view, Error *error) {
    const vec3s up = unit_or(camera->up, stage->up);
    const vec3s middle =
        bounds_is_empty(stage->whole) ? VEC3(0, 0, 0) : bounds_center(stage->whole);
    const vec3s target = GIVEN(camera, target) ? camera->target : middle;
    const Framing framing = {.margin = camera->margin,
                             .hold_target = GIVEN(camera, target) || GIVEN(camera, position),
                             .fit_window = !view->perspective && camera->ortho_height == 0};
    view->origin = target;
    if (!GIVEN(camera, position)) {
        const vec3s back = framing_direction(up, camera->azimuth, camera->elevation);
        view_aim(view, glms_vec3_negate(back),
                 framing_direction(up, camera->azimuth, camera->elevation + 90));
        framing_fit(stage, &framing, view);
        return true;
    }
    if (glms_vec3_eqv(camera->position, target)) {
        return FAIL_KEY(camera, "position", error,
                        "the camera sits on its target%s, so it looks nowhere; move one of them",
                        GIVEN(camera, target) ? "" : ", the middle of the scene");
    }
    view_aim(view, unit_or(glms_vec3_sub(target, camera->position), VEC3(0, 0, -1)), up);
    if (framing.fit_window) {
        framing_fit(stage, &framing, view);
    }
    view->origin = camera->position;
    return true;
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
    if (!GIVEN(camera, far)) {
        view->far = fmaxf(farthest, view->near) * 1.01F;
        view->far = view->far > 0 ? view->far : 1;
    }
    if (!GIVEN(camera, near)) {
        // Inside an object's box the nearest depth is unknown; reversed depth copes with this
        // ratio.
        const float least = view->perspective ? view->far * 1e-6F : 0;
        view->near = nearest < view->far ? fmaxf(nearest * 0.99F, least) : view->far / 2;
    }
    view->far = fmaxf(view->far, view->near * 1.001F);
}

bool camera_view(const Stage *stage, const Layout *layout, Moment moment, View *view,
                 Error *error) {
    CameraSpec camera = stage->scene->spec.camera;
    record_animate(&camera.record, moment.camera_time);
    *view = (View){0};
    set_lens(&camera, &stage->scene->spec.image, view);
    if (!place(stage, &camera, view, error)) {
        return false;
    }
    fit_clip_planes(&camera, layout, view);
    return true;
}
