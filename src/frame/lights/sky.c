#include "frame/lights/sky.h"

#include "frame/camera/framing.h"
#include "frame/inverse_tonemap.h"
#include "scene/schema/track.h"

static void rotated_axes(vec3s up, float degrees, vec3s axes[3]) {
    axes[1] = up;
    axes[2] = framing_direction(up, degrees, 0);
    axes[0] = glms_vec3_cross(up, axes[2]);
}

static void set_environment(Frame *frame, const Scene *scene, double time) {
    EnvironmentSpec spec = *scene->spec.environment;
    record_animate(&spec.record, time);
    frame->environment = &scene->environment;
    frame->ambient_light.intensity = spec.intensity;
    rotated_axes(scene_up(scene), spec.rotation, frame->ambient_light.axes);
    if (GIVEN(&spec, visible) ? spec.visible
                              : !scene->spec.sky && !GIVEN(&frame->image, background)) {
        frame->sky = (Sky){.kind = SKY_ENVIRONMENT,
                           .color = glms_vec3_broadcast(spec.intensity),
                           .blur = spec.blur,
                           .haze = glm_rad(10)};
        rotated_axes(scene_up(scene), spec.rotation, frame->sky.axes);
    }
}

static Sky sky_from_spec(const Scene *scene, double time) {
    SkySpec spec = *scene->spec.sky;
    record_animate(&spec.record, time);
    Sky sky = {.kind = scene->sky[1]   ? SKY_CUBE
                       : scene->sky[0] ? SKY_PANORAMA
                                       : SKY_GRADIENT,

               .zenith = spec.zenith,
               .horizon = spec.horizon,
               .ground = spec.ground,
               .color = spec.color,
               .haze = glm_rad(spec.haze)};
    rotated_axes(scene_up(scene), spec.rotation, sky.axes);
    return sky;
}

void sky_set(Frame *frame, const Scene *scene, double time) {
    frame->sky = scene->spec.sky ? sky_from_spec(scene, time) : (Sky){0};
    frame->sky_textures = scene->sky;
    frame->ambient_light = (AmbientLight){0};
    frame->environment = NULL;
    if (scene->spec.environment) {
        set_environment(frame, scene, time);
    }
    const FogSpec *fog = scene->spec.fog;
    frame->fog = fog ? *fog : (FogSpec){0};
    record_animate(&frame->fog.record, time);
    if (fog && !GIVEN(fog, color)) {
        frame->fog.color =
            frame->sky.kind == SKY_GRADIENT
                ? glms_vec3_mul(frame->sky.horizon, frame->sky.color)
                : glms_vec3_divs(inverse_tonemap(frame->image.tonemap, frame_background(frame)),
                                 fmaxf(frame->image.exposure, 1e-6F));
    }
}
