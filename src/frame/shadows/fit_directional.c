// Cascaded shadow maps for directional lights.
//
// Level 0 of the light's texel grid is the finest at which one map holds all casters. Each further
// level halves the texel size, and a point uses the first level whose texels are about as small as
// a pixel at that point. The choice depends only on the point's depth, and neighbouring levels are
// blended, so shadows do not pop. Level 0 is often enough, and its single map then does not depend
// on the camera at all. Otherwise each level is a paged map.
#include "frame/shadows/fit.h"

// A cascade's texel is at most this many times the width of the view, divided by the map size.
#define TEXEL_LIMIT 1.5F

static Bounds in_space(const View *space, Bounds world_box) {
    return view_bounds_of(space, world_box, glms_mat4_identity());
}

// Computes two light-space bounds of the casters. `all_times` does not depend on the time, and
// `current` encloses both `all_times` and the casters at this moment.
static void measure_casters(const ShadowFit *fit, const View *space, Bounds *all_times,
                            Bounds *current) {
    *all_times = in_space(space, fit->scene_bounds->moving);
    *current = *all_times;
    for (size_t i = 0; i < fit->casters->count; i++) {
        const Draw *draw = fit->casters->items[i];
        const Bounds box = view_bounds_of(space, draw_framed_mesh_bounds(draw), draw->world);
        *current = bounds_union(*current, box);
        *all_times = draw->changes ? *all_times : bounds_union(*all_times, box);
    }
    *all_times = bounds_is_empty(*all_times) ? *current : *all_times;
}

// Returns the smallest texel size at which the soft filter still spans the penumbra of the scene's
// tallest shadow.
static float min_texel_size(const ShadowFit *fit, const Light *light) {
    const vec3s up = fit->scene_bounds->up;
    const float height = glms_vec3_dot(bounds_size(fit->scene_bounds->whole),
                                       VEC3(fabsf(up.x), fabsf(up.y), fabsf(up.z)));
    const float distance = height / fmaxf(fabsf(glms_vec3_dot(light->direction, up)), 0.5F);
    return light->filter == SHADOW_SOFT ? distance * light->source_size / MAX_PENUMBRA_TEXELS : 0;
}

static vec2s coarsest_texel(const ShadowFit *fit, const Light *light, Bounds casters) {
    // A low sun stretches texels along the ground, so they are made shorter in that direction.
    const float squash =
        light->filter == SHADOW_SOFT
            ? 1
            : glm_clamp(fabsf(glms_vec3_dot(light->direction, fit->scene_bounds->up)), 0.25F, 1);
    const float width = bounds_size(casters).x;
    const float height = bounds_size(casters).y / squash;
    const float side = fmaxf(sqrtf(width * height), fmaxf(width, height) / 2);
    const float texel =
        fmaxf(fmaxf(side, bounds_radius(casters) / 100) / fit->size, min_texel_size(fit, light));
    return (vec2s){{texel, texel * squash}};
}

// Returns the view depth below which shadows get no finer. A bounding box says little about how
// near a large mesh really is, so each mesh counts as being at least a small fraction of its own
// size away. All receivers count, visible or not, so that the result changes smoothly as the camera
// moves.
static float finest_depth(const Frame *frame) {
    float nearest = INFINITY;
    for (size_t i = 0; i < frame->state.draws.count; i++) {
        const Draw *draw = &frame->state.draws.items[i];
        const Bounds bounds = draw_framed_bounds(draw);
        const float distance = bounds_distance(bounds, frame->camera.view.origin);
        if (draw->receives && !bounds_is_empty(bounds)) {
            nearest = fminf(nearest, fmaxf(distance, bounds_radius(bounds) / 12));
        }
    }
    return nearest;
}

static CascadeRule cascade_rule_for(const ShadowFit *fit, const Light *light, float coarsest) {
    const float coarse_only = 2;
    if (fit->frame->display.shadow_map) {
        return (CascadeRule){.min_scale = coarse_only};
    }
    const View *camera = &fit->frame->camera.view;
    const vec2s window = glms_vec2_sub(camera->high, camera->low);
    const float rate = fmaxf(window.x, window.y) * TEXEL_LIMIT / (fit->useful_size * coarsest);
    const float nearest_scale = camera->perspective ? rate * finest_depth(fit->frame) : rate;
    return (CascadeRule){
        .slope = camera->perspective ? rate : 0,
        .min_scale =
            fmaxf(fmaxf(nearest_scale, coarse_only * min_texel_size(fit, light) / coarsest),
                  exp2f(1 - MAX_CASCADES + CASCADE_BLEND_BAND))};
}

static float level_at(CascadeRule rule, float depth) {
    return -log2f(fmaxf(depth * rule.slope, rule.min_scale));
}

// Returns the light-space bounds of the visible receivers that lie between two view depths.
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
    Bounds result = BOUNDS_EMPTY;
    for (size_t i = 0; i < fit->receivers->count; i++) {
        const Bounds box = fit->receivers->items[i]->bounds;
        const Bounds part = bounds_intersection(box, in_world);
        if (!bounds_is_empty(part) && view_frustum_intersects(&slice, box)) {
            result = bounds_union(result, in_space(space, part));
        }
    }
    return bounds_intersection(result, in_light);
}

// The part of one level of the light's texel grid that is needed.
typedef struct {
    float nearest, farthest; // The range of camera depths that uses this level.
    Bounds area;             // In light space; empty if there is nothing to map.
    vec2s texel;
    bool has_receivers, needed;
} Level;

static Level measure_level(const ShadowFit *fit, const Light *light, Bounds casters, vec2s coarsest,
                           int level) {
    const CascadeRule rule = light->cascades;
    // The depth range is widened by 2% to allow for rounding.
    const float from = exp2f((float)-level) * 0.98F;
    const float to = exp2f((float)(1 - level) + CASCADE_BLEND_BAND) * 1.02F;
    Level result = {.nearest = from > rule.min_scale ? from / rule.slope : 0,
                    .farthest = level > 0 && rule.slope > 0 ? to / rule.slope : INFINITY,
                    .texel = glms_vec2_scale(coarsest, exp2f((float)-level))};
    Bounds visible = receivers_between(fit, &light->space, result.nearest, result.farthest);
    result.has_receivers = !bounds_is_empty(visible);
    visible.min.z = -FLT_MAX; // Casters count however close to the light they are.
    if (light->filter == SHADOW_SOFT && !bounds_is_empty(visible)) {
        const float penumbra = MAX_PENUMBRA_TEXELS * coarsest.x * exp2f((float)-level);
        visible =
            (Bounds){glms_vec3_subs(visible.min, penumbra), glms_vec3_adds(visible.max, penumbra)};
    }
    const Bounds overlap = bounds_intersection(visible, casters);
    result.needed = !bounds_is_empty(overlap) || fit->frame->display.shadow_map;
    result.area = level == 0 ? casters : overlap;
    for (int i = 0; i < 2 && !bounds_is_empty(result.area); i++) {
        while (bounds_size(result.area).raw[i] > result.texel.raw[i] * fit->size * 2.5F) {
            result.texel.raw[i] *= 2;
        }
    }
    return result;
}

static ShadowMap paged_map(const Light *light, const Level *level) {
    if (bounds_is_empty(level->area)) {
        return (ShadowMap){.paged = true};
    }
    const int penumbra = shadow_penumbra_texels(light);
    PageGrid grid = {level->texel, PAGE_SIDE - 2 * (PAGE_BORDER + penumbra),
                     .nearest = level->nearest, .farthest = level->farthest};
    View view = shadow_map_covering(light, &light->space, level->area, level->texel).pass.view;
    for (int i = 0; i < 2; i++) {
        const double page = (double)grid.step * grid.texel.raw[i];
        const double border = (double)(SHADOW_BORDER + penumbra) * grid.texel.raw[i];
        grid.first[i] = floor((level->area.min.raw[i] - border) / page);
        grid.count[i] = (int)(floor((level->area.max.raw[i] + border) / page) + 1 - grid.first[i]);
        view.low.raw[i] = (float)(grid.first[i] * page);
        view.high.raw[i] = (float)((grid.first[i] + grid.count[i]) * page);
    }
    return (ShadowMap){.pass.view = view, .paged = true, .pages = grid};
}

bool shadow_fit_directional(const ShadowFit *fit, Light *light) {
    Frame *frame = fit->frame;
    light->space = (View){.origin = bounds_center(fit->scene_bounds->whole)};
    view_aim(&light->space, light->direction, fit->scene_bounds->up);
    Bounds all_times;
    Bounds casters;
    measure_casters(fit, &light->space, &all_times, &casters);
    const vec2s coarsest = coarsest_texel(fit, light, all_times);
    if (!(coarsest.y > 0)) {
        light->shadow = SHADOW_NONE;
        return true;
    }
    light->space.near = casters.min.z - bounds_radius(casters) / 100;
    light->space.far = casters.max.z + bounds_radius(casters) / 100;
    light->cascades = cascade_rule_for(fit, light, coarsest.x);

    const View *camera = &frame->camera.view;
    const int first = (int)fmaxf(ceilf(level_at(light->cascades, camera->far)), 0);
    const int last =
        (int)fmaxf(ceilf(level_at(light->cascades, camera->near) + CASCADE_BLEND_BAND), 0);
    Level levels[MAX_CASCADES] = {0};
    int count = 1;
    bool single_map = first == 0; // Level 0 holds all casters, so it can serve alone.
    for (int level = first; level <= last && level < MAX_CASCADES; level++) {
        levels[level - first] = measure_level(fit, light, casters, coarsest, level);
        count = levels[level - first].has_receivers ? level - first + 1 : count;
        single_map &= level == 0 || !levels[level - first].needed;
    }
    for (int i = 0; i < (single_map ? 1 : count); i++) {
        ShadowMap map = single_map
                            ? shadow_map_covering(light, &light->space, casters, levels[0].texel)
                            : paged_map(light, &levels[i]);
        map.needed = levels[i].needed;
        map.follows_camera = first + i > 0;
        if (!ARRAY_PUSH(&frame->shadow_maps, map)) {
            return false;
        }
    }
    light->shadow = single_map ? SHADOW_ORTHOGRAPHIC : SHADOW_CASCADES;
    light->texel = coarsest.x * exp2f((float)-first);
    // Rescale the rule, so that it numbers the cascades from the first level in use.
    light->cascades.slope *= exp2f((float)first);
    light->cascades.min_scale *= exp2f((float)first);
    return true;
}
