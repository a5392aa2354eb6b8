#include "frame/sky.h"

#include "frame/framing.h"
#include "scene/track.h"

static Sky sky_from(const Scene *scene, double time) {
    SkySpec spec = *scene->spec.sky;
    record_animate(&spec.record, time);
    const vec3s up = scene_up(scene);
    const vec3s front = framing_direction(up, spec.rotation, 0);
    return (Sky){.kind = scene->sky[1]   ? SKY_CUBE
                         : scene->sky[0] ? SKY_PANORAMA
                                         : SKY_GRADIENT,
                 .axes = {glms_vec3_cross(up, front), up, front},
                 .zenith = spec.zenith,
                 .horizon = spec.horizon,
                 .ground = spec.ground,
                 .color = spec.color,
                 .haze = glm_rad(spec.haze)};
}

void sky_set(Frame *frame, const Scene *scene, double time) {
    frame->sky = scene->spec.sky ? sky_from(scene, time) : (Sky){0};
    frame->sky_textures = scene->sky;
    const FogSpec *fog = scene->spec.fog;
    frame->fog = fog ? *fog : (FogSpec){0};
    record_animate(&frame->fog.record, time);
    if (fog && !GIVEN(fog, color)) {
        frame->fog.color =
            frame->sky.kind == SKY_GRADIENT
                ? glms_vec3_mul(frame->sky.horizon, frame->sky.color)
                : glms_vec3_divs(frame_background(frame), fmaxf(frame->image.exposure, 1e-6F));
    }
}
