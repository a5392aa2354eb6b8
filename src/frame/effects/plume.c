// Steam and fire: an upright volume, cut into slices that face the camera.
#include "base/math/random.h"
#include "frame/effects/effects.h"

enum { SLICES = 14, NOISE_PERIOD = 256 }; // The period must match noise.glsl.

bool plume_build(EffectBuild *build) {
    const EffectSpec *spec = build->spec;
    const View *view = &build->frame->camera.view;
    const bool fire = spec->type == EFFECT_FIRE;
    const float half[] = {spec->radius, spec->height / 2, spec->radius};
    Effect *effect = &build->effect;
    for (int i = 0; i < 3; i++) {
        build->box.col[i] = glms_vec4(glms_vec3_scale(build->axes[i], half[i]), 0);
        effect->axes[i] = glms_vec4(glms_vec3_divs(build->axes[i], spec->height), 0);
        // Finer octaves rise faster, so that the shapes change as they rise.
        const double heights = build->time * spec->speed * (fire ? 1.3 : 1 / 3.0) * (1 + 0.25 * i);
        const double cells = heights * spec->frequencies.raw[i] +
                             random_between((uint64_t)spec->seed, (uint64_t)i, 0, NOISE_PERIOD);
        effect->rise.raw[i] = (float)(cells - floor(cells / NOISE_PERIOD) * NOISE_PERIOD);
    }
    build->box.col[3] = glms_vec4(glms_vec3_add(spec->position, glms_vec3(build->box.col[1])), 1);
    const Bounds view_box = view_bounds_of(view, (Bounds){{{-1, -1, -1}}, {{1, 1, 1}}}, build->box);
    const vec3s size = bounds_size(view_box);

    const float weight = fmaxf(spec->weights.x + spec->weights.y + spec->weights.z, 1e-6F);
    effect->foot =
        glms_vec4(glms_vec3_sub(spec->position, view->origin), spec->radius / spec->height);
    effect->color =
        glms_vec4(fire ? glms_vec3_scale(spec->flame_color, spec->intensity) : spec->color,
                  spec->density * size.z / SLICES / spec->radius);
    effect->frequencies = glms_vec4(spec->frequencies, spec->rim);
    effect->weights = glms_vec4(glms_vec3_divs(spec->weights, weight), 0);

    View at_eye = *view;
    at_eye.origin = glms_vec3_zero();
    for (int slice = 0; slice < SLICES; slice++) {
        vec3s middle = bounds_center(view_box);
        middle.z = view_box.max.z - size.z * ((float)slice + 0.5F) / SLICES;
        middle = view_to_world(&at_eye, middle);
        Instance quad = {.tint = {{1, 1, 1, 1}}};
        for (int i = 0; i < 3; i++) {
            quad.rows[i] = (vec4s){{view->axes[0].raw[i] * size.x / 2,
                                    view->axes[1].raw[i] * size.y / 2, 0, middle.raw[i]}};
        }
        if (!ARRAY_PUSH(&build->frame->quads, quad)) {
            return false;
        }
    }
    return true;
}
