// Level 0 of a directional light's grid is as fine as lets one map hold all casters. Each further
// level halves the texels, and a point uses the first level whose texels are about as small as a
// pixel there. That depends on the point's depth alone, and neighbouring levels are blended, so
// nothing pops. Often level 0 is enough, and its one map then does not depend on the camera at all.
// Otherwise each level is a paged map.
#include "frame/shadows/fit.h"

// A cascade's texels are at most this many widths of the view, divided by the map size.
#define TEXEL_LIMIT 1.5F
// The share of a level over which it fades into the next. shadow.glsl has the same figure.
#define BLEND_BAND 0.25F

static Bounds in_space(const View *space, Bounds world_box) {
    return view_bounds_of(space, world_box, glms_mat4_identity());
}

// `steady` is the same at all times; `now` holds it and the casters as they stand.
static void measure_casters(const ShadowFit *fit, const View *space, Bounds *steady, Bounds *now) {
    *steady = in_space(space, fit->scene_bounds->moving);
    *now = *steady;
    for (size_t i = 0; i < fit->casters->count; i++) {
        const Draw *draw = fit->casters->items[i];
        const Bounds box = view_bounds_of(space, draw->mesh->bounds, draw->world);
        *now = bounds_union(*now, box);
        *steady = draw->changes ? *steady : bounds_union(*steady, box);
    }
    *steady = bounds_is_empty(*steady) ? *now : *steady;
}

// Texels large enough for the soft filter to span the penumbra of the scene's tallest shadow.
static float least_texel(const ShadowFit *fit, const Light *light) {
    const vec3s up = fit->scene_bounds->up;
    const float height = glms_vec3_dot(bounds_size(fit->scene_bounds->whole),
                                       VEC3(fabsf(up.x), fabsf(up.y), fabsf(up.z)));
    const float distance = height / fmaxf(fabsf(glms_vec3_dot(light->direction, up)), 0.5F);
    return light->filter == SHADOW_SOFT ? distance * light->source / MAX_PENUMBRA_TEXELS : 0;
}

static vec2s coarsest_texel(const ShadowFit *fit, const Light *light, Bounds casters) {
    // A low sun stretches texels along the ground, so they start out shorter that way.
    const float squash =
        light->filter == SHADOW_SOFT
            ? 1
            : glm_clamp(fabsf(glms_vec3_dot(light->direction, fit->scene_bounds->up)), 0.25F, 1);
    const float width = bounds_size(casters).x;
    const float height = bounds_size(casters).y / squash;
    const float side = fmaxf(sqrtf(width * height), fmaxf(width, height) / 2);
    const float texel =
        fmaxf(fmaxf(side, bounds_radius(casters) / 100) / fit->size, least_texel(fit, light));
    return (vec2s){{texel, texel * squash}};
}

// The depth nearer than which shadows get no finer. Boxes say little about how near a large mesh
// really is, so each counts as at least a small share of its own size away. All receivers count,
// seen or not, so that the answer changes smoothly as the camera moves.
static float finest_depth(const Frame *frame) {
    float nearest = INFINITY;
    for (size_t i = 0; i < frame->state.draws.count; i++) {
        const Draw *draw = &frame->state.draws.items[i];
        const float distance = bounds_distance(draw->bounds, frame->camera.view.origin);
        if (draw->receives) {
            nearest = fminf(nearest, fmaxf(distance, bounds_radius(draw->bounds) / 12));
        }
    }
    return nearest;
}

static CascadeRule rule_for(const ShadowFit *fit, const Light *light, float coarsest) {
    const float coarse_only = 2;
    if (fit->frame->display.shadow_map) {
        return (CascadeRule){.least = coarse_only};
    }
    const View *camera = &fit->frame->camera.view;
    const vec2s window = glms_vec2_sub(camera->high, camera->low);
    const float rate = fmaxf(window.x, window.y) * TEXEL_LIMIT / (fit->useful_size * coarsest);
    const float least = camera->perspective ? rate * finest_depth(fit->frame) : rate;
    return (CascadeRule){.slope = camera->perspective ? rate : 0,
                         .least =
                             fmaxf(fmaxf(least, coarse_only * least_texel(fit, light) / coarsest),
                                   exp2f(1 - MAX_CASCADES + BLEND_BAND))};
}

static float level_at(CascadeRule rule, float depth) {
    return -log2f(fmaxf(depth * rule.slope, rule.least));
}

// The part of the light's space that the visible receivers take up between two view depths.
static Bounds receivers_between(const ShadowFit *fit, const View *space, float near, float far) {
    View slice = fit->frame->camera.view;
    slice.near = fmaxf(slice.near, near);
    slice.far = fminf(slice.far, far);
    vec3s corners[8];
    view_frustum_corners(&slice, slice.near, slice.far, corners);
    Bounds in_world = BOUNDS_EMPTY;
    Bounds in_light = BOUNDS_EMPTY;
    for (int i = 0; i < 8 && slice.near <= slice.far; i++) {
        in_world = bounds_with_point(in_world, corners[i]);
        in_light = bounds_with_point(in_light, view_from_world(space, corners[i]));
    }
    Bounds found = BOUNDS_EMPTY;
    for (size_t i = 0; i < fit->receivers->count; i++) {
        const Bounds box = fit->receivers->items[i]->bounds;
        const Bounds part = bounds_intersection(box, in_world);
        if (!bounds_is_empty(part) && view_frustum_intersects(&slice, box)) {
            found = bounds_union(found, in_space(space, part));
        }
    }
    return bounds_intersection(found, in_light);
}

// One level of the light's grid, as far as it is needed.
typedef struct {
    float nearest, farthest; // the camera's depths that use it
    Bounds area;             // empty if there is nothing to map
    vec2s texel;
    bool has_receivers, needed;
} Level;

static Level measure_level(const ShadowFit *fit, const Light *light, Bounds casters, vec2s coarsest,
                           int level) {
    const CascadeRule rule = light->cascades;
    // With a little to spare for rounding.
    const float from = exp2f((float)-level) * 0.98F;
    const float to = exp2f((float)(1 - level) + BLEND_BAND) * 1.02F;
    Level found = {.nearest = from > rule.least ? from / rule.slope : 0,
                   .farthest = level > 0 && rule.slope > 0 ? to / rule.slope : INFINITY,
                   .texel = glms_vec2_scale(coarsest, exp2f((float)-level))};
    Bounds seen = receivers_between(fit, &light->space, found.nearest, found.farthest);
    found.has_receivers = !bounds_is_empty(seen);
    seen.min.z = -FLT_MAX; // casters count however far towards the light they are
    if (light->filter == SHADOW_SOFT && !bounds_is_empty(seen)) {
        const float reach = MAX_PENUMBRA_TEXELS * coarsest.x * exp2f((float)-level);
        seen = (Bounds){glms_vec3_subs(seen.min, reach), glms_vec3_adds(seen.max, reach)};
    }
    const Bounds overlap = bounds_intersection(seen, casters);
    found.needed = !bounds_is_empty(overlap) || fit->frame->display.shadow_map;
    found.area = level == 0 ? casters : overlap;
    for (int i = 0; i < 2 && !bounds_is_empty(found.area); i++) {
        while (bounds_size(found.area).raw[i] > found.texel.raw[i] * fit->size * 2.5F) {
            found.texel.raw[i] *= 2;
        }
    }
    return found;
}

static ShadowMap paged_map(const Light *light, const Level *level) {
    if (bounds_is_empty(level->area)) {
        return (ShadowMap){.paged = true};
    }
    const int reach = shadow_penumbra_texels(light);
    PageGrid grid = {level->texel, PAGE_SIDE - 2 * (PAGE_BORDER + reach), .nearest = level->nearest,
                     .farthest = level->farthest};
    View view = shadow_map_over(light, &light->space, level->area, level->texel).pass.view;
    for (int i = 0; i < 2; i++) {
        const double page = (double)grid.step * grid.texel.raw[i];
        const double rim = (double)(SHADOW_BORDER + reach) * grid.texel.raw[i];
        grid.first[i] = floor((level->area.min.raw[i] - rim) / page);
        grid.count[i] = (int)(floor((level->area.max.raw[i] + rim) / page) + 1 - grid.first[i]);
        view.low.raw[i] = (float)(grid.first[i] * page);
        view.high.raw[i] = (float)((grid.first[i] + grid.count[i]) * page);
    }
    return (ShadowMap){.pass.view = view, .paged = true, .pages = grid};
}

bool shadow_fit_directional(const ShadowFit *fit, Light *light) {
    Frame *frame = fit->frame;
    light->space = (View){.origin = bounds_center(fit->scene_bounds->whole)};
    view_aim(&light->space, light->direction, fit->scene_bounds->up);
    Bounds steady;
    Bounds casters;
    measure_casters(fit, &light->space, &steady, &casters);
    const vec2s coarsest = coarsest_texel(fit, light, steady);
    if (!(coarsest.y > 0)) {
        light->shadow = SHADOW_NONE;
        return true;
    }
    light->space.near = casters.min.z - bounds_radius(casters) / 100;
    light->space.far = casters.max.z + bounds_radius(casters) / 100;
    light->cascades = rule_for(fit, light, coarsest.x);

    const View *camera = &frame->camera.view;
    const int first = (int)fmaxf(ceilf(level_at(light->cascades, camera->far)), 0);
    const int last = (int)fmaxf(ceilf(level_at(light->cascades, camera->near) + BLEND_BAND), 0);
    Level levels[MAX_CASCADES] = {0};
    int count = 1;
    bool whole = first == 0; // level 0 has all casters, so it can serve alone
    for (int level = first; level <= last && level < MAX_CASCADES; level++) {
        levels[level - first] = measure_level(fit, light, casters, coarsest, level);
        count = levels[level - first].has_receivers ? level - first + 1 : count;
        whole &= level == 0 || !levels[level - first].needed;
    }
    for (int i = 0; i < (whole ? 1 : count); i++) {
        ShadowMap map = whole ? shadow_map_over(light, &light->space, casters, levels[0].texel)
                              : paged_map(light, &levels[i]);
        map.needed = levels[i].needed;
        map.follows_camera = first + i > 0;
        if (!ARRAY_PUSH(&frame->shadow_maps, map)) {
            return false;
        }
    }
    light->shadow = whole ? SHADOW_ORTHOGRAPHIC : SHADOW_CASCADES;
    light->texel = coarsest.x * exp2f((float)-first);
    // From here on, the rule counts from the first level in use.
    light->cascades.slope *= exp2f((float)first);
    light->cascades.least *= exp2f((float)first);
    return true;
}
