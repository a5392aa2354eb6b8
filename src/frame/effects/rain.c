// Rain tiles all of space with one cube of drops, and only the drops near the camera are drawn.
// Each drop therefore falls through world space, wherever the camera goes.
#include "base/math/random.h"
#include "frame/effects/effects.h"

bool rain_build(EffectBuild *build) {
    const EffectSpec *spec = build->spec;
    const View *view = &build->frame->camera.view;
    const vec3s velocity =
        !GIVEN(spec, velocity) ? glms_vec3_scale(build->axes[1], -9) : spec->velocity;
    const vec3s half_streak =
        glms_vec3_scale(normalize_or(velocity, build->axes[1]), spec->length / 2);
    const Dvec3 eye = scene_from_world(build->frame->state.scene, view->origin);
    const double side = 2.0 * spec->range;
    build->effect.color = glms_vec4(spec->color, 1);
    build->box = effects_box_transform((Bounds){glms_vec3_subs(view->origin, spec->range),
                                                glms_vec3_adds(view->origin, spec->range)});
    for (int drop = 0; drop < spec->count; drop++) {
        const uint64_t seed = random_bits((uint64_t)spec->seed, (uint64_t)drop);
        const double travel = build->time * random_between(seed, 3, 0.85, 1.15);
        vec3s position;
        for (int i = 0; i < 3; i++) {
            const double offset =
                random_unit(seed, (uint64_t)i) * side + velocity.raw[i] * travel - eye.raw[i];
            position.raw[i] = (float)(offset - floor(offset / side + 0.5) * side);
        }
        // Drops fade in at the edge of the range, and out again before they would fill the lens.
        const float distance = glms_vec3_norm(position) / spec->range;
        const float opacity = glm_smoothstep(1, 0.7F, distance) *
                              glm_smoothstep(0.03F, 0.12F, distance) * spec->opacity *
                              (float)random_between(seed, 4, 0.4, 1);
        const vec3s world = glms_vec3_add(view->origin, position);
        const Bounds bounds = {glms_vec3_subs(world, spec->length),
                               glms_vec3_adds(world, spec->length)};
        if (opacity > 0 && view_frustum_intersects(view, bounds) &&
            !effects_add_streak(build->frame, glms_vec3_sub(position, half_streak),
                                glms_vec3_add(position, half_streak), spec->width, opacity)) {
            return false;
        }
    }
    return true;
}
