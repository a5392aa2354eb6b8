#include "frame/shadows/tint.h"

static bool has_metallic_map(const Material *material) {
    return material_texture(material, MAP_METALLIC_ROUGHNESS) ||
           material_texture(material, MAP_METALLIC);
}

static bool lets_light_through(const FrameMaterial *material) {
    const Surface *surface = &material->material.surface;
    const bool transmits = material->features & FEATURE_TRANSMISSION &&
                           (surface->metallic < 1 || has_metallic_map(&material->material));
    return surface->shadow_tint == SHADOW_TINT_ALWAYS
               ? transmits || surface->alpha_mode == ALPHA_BLEND
               : transmits && surface->shadow_tint == SHADOW_TINT_AUTO;
}

void tint_choose_materials(Frame *frame) {
    int shadowed = 0;
    for (size_t i = 0; i < frame->lights.count; i++) {
        shadowed += frame->lights.items[i].shadow != SHADOW_NONE;
    }
    const bool possible = shadowed <= MAX_TINTED_LIGHTS && !frame->display.shadow_map;
    for (size_t i = 0; i < frame->materials.count; i++) {
        frame->materials.items[i].tints_shadow =
            possible && lets_light_through(&frame->materials.items[i]);
    }
}

bool tint_may_have_solid_parts(const Frame *frame, const Draw *draw) {
    const Material *material = &frame->materials.items[draw->material].material;
    const bool solid = material->surface.opacity >= 1 && !draw_is_glass(frame, draw);
    return solid || draw->mesh->colors || material_texture(material, MAP_COLOR) ||
           material_texture(material, MAP_OPACITY) ||
           material_texture(material, MAP_TRANSMISSION) || has_metallic_map(material);
}

// The shadow map that a tint map follows, and the part of it that the tinting casters cover.
typedef struct {
    View view;
    vec2s texel;
    Bounds area;
} Grid;

static Bounds window_of(const View *view) {
    return (Bounds){{{view->low.x, view->low.y, 0}}, {{view->high.x, view->high.y, 0}}};
}

// Cascades share one tint map, which starts from the finest of them and spans them all.
static Grid grid_of(const ShadowMap *maps, int count, const DrawList *casters) {
    Grid grid = {.area = BOUNDS_EMPTY};
    Bounds window = BOUNDS_EMPTY;
    for (const ShadowMap *map = maps; map < maps + count; map++) {
        const View *view = &map->pass.view;
        if (map->needed) {
            window = bounds_union(window, window_of(view));
            grid.view = *view;
            grid.texel = map->paged ? map->pages.texel
                                    : (vec2s){{(view->high.x - view->low.x) / (float)view->width,
                                               (view->high.y - view->low.y) / (float)view->height}};
        }
    }
    for (size_t i = 0; i < casters->count && !bounds_is_empty(window); i++) {
        const Draw *draw = casters->items[i];
        Bounds area = view_bounds_of(&grid.view, draw->mesh->bounds, draw->world);
        area = grid.view.perspective ? shadow_project(area, FLT_MAX) : area;
        area.min.z = area.max.z = 0;
        area = bounds_intersection(area, window);
        grid.area = bounds_is_empty(area) ? grid.area : bounds_union(grid.area, area);
    }
    return grid;
}

// Returns the power of two by which the texels must grow.
static float coarsening(const Grid *grids, int count, float budget, float max_side) {
    float texels = 0;
    float longest = 0;
    for (const Grid *grid = grids; grid < grids + count; grid++) {
        if (!bounds_is_empty(grid->area)) {
            const vec2s size = glms_vec2_div(glms_vec2(bounds_size(grid->area)), grid->texel);
            texels += size.x * size.y;
            longest = fmaxf(longest, fmaxf(size.x, size.y));
        }
    }
    return exp2f(ceilf(log2f(fmaxf(fmaxf(sqrtf(texels / budget), longest / max_side), 1))));
}

bool tint_fit_maps(const ShadowFit *fit, Light *light, float budget) {
    Frame *frame = fit->frame;
    const bool cascades = light->shadow == SHADOW_CASCADES;
    const int count = cascades ? 1 : light->map_count;
    Grid grids[6];
    for (int i = 0; i < count; i++) {
        grids[i] = grid_of(&frame->shadow_maps.items[light->first_map + i],
                           cascades ? light->map_count : 1, fit->casters);
    }
    budget = cascades ? fminf(budget, fit->size * fit->size) : budget;
    const float scale = coarsening(grids, count, budget, fit->size * 3);
    for (int i = 0; i < count; i++) {
        ShadowMap map = {0};
        if (!bounds_is_empty(grids[i].area)) {
            map = shadow_map_covering(light, &grids[i].view, grids[i].area,
                                      glms_vec2_scale(grids[i].texel, scale));
            map.needed = true;
        }
        map.tint = true;
        map.follows_camera = cascades;
        if (!ARRAY_PUSH(&frame->shadow_maps, map)) {
            return false;
        }
    }
    return true;
}
