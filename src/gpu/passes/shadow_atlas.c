// Draws the shadow maps that the atlas does not hold already. shadow_pages.c draws cascades.
#include "gpu/passes/draw.h"
#include "gpu/passes/passes.h"

static bool needs_atlas(const ShadowMap *map) {
    return map->needed && !map->paged;
}

static bool is_in_atlas(const Gpu *gpu, const ShadowMap *map) {
    for (size_t i = 0; i < gpu->in_atlas.count; i++) {
        if (gpu->in_atlas.items[i] == map->hash) {
            return true;
        }
    }
    return false;
}

// A first frame gets exactly what it needs. An atlas that has had to grow gets room to grow
// further.
static int side_for(int needed, int held) {
    const int rounded = (needed + 127) / 128 * 128;
    return needed <= held ? held : held > 0 && rounded <= gl.max_size ? rounded : needed;
}

// Within a scene, the atlas only grows.
static bool bind_atlas(Gpu *gpu, const Frame *frame, Error *error) {
    TargetFormat format = gpu->atlas.format;
    format.depth = true;
    if (frame->atlas_width > format.width || frame->atlas_height > format.height) {
        format.width = side_for(frame->atlas_width, format.width);
        format.height = side_for(frame->atlas_height, format.height);
        // One scene's width times the next scene's height could be far more than either needs.
        if (gpu->in_atlas.count == 0 &&
            (int64_t)format.width * format.height > gl.tuning.max_kept_shadow_texels) {
            format.width = frame->atlas_width;
            format.height = frame->atlas_height;
        }
        gpu->in_atlas.count = 0;
    }
    return target_bind(&gpu->atlas, format, "the shadow atlas", error);
}

static bool draw_map(Gpu *gpu, const Frame *frame, const ShadowMap *map, bool clear, Error *error) {
    const Pass *pass = &map->pass;
    gl.Viewport(map->x, map->y, pass->view.width, pass->view.height);
    gl.Scissor(map->x, map->y, pass->view.width, pass->view.height);
    if (clear) {
        gl.Clear(GL_DEPTH_BUFFER_BIT);
    }
    return draw_casters(gpu, frame, pass, error);
}

static bool draw_missing_maps(Gpu *gpu, const Frame *frame, Error *error) {
    const ShadowMap *maps = frame->shadow_maps.items;
    bool keeps_some = false;
    for (size_t i = 0; i < frame->shadow_maps.count; i++) {
        keeps_some |= needs_atlas(&maps[i]) && is_in_atlas(gpu, &maps[i]);
    }
    draw_set_depth_state();
    if (!keeps_some) {
        gl.Clear(GL_DEPTH_BUFFER_BIT); // This is much faster than clearing each rectangle.
    }
    gl.Enable(GL_SCISSOR_TEST);
    bool ok = true;
    for (size_t i = 0; ok && i < frame->shadow_maps.count; i++) {
        ok = !needs_atlas(&maps[i]) || is_in_atlas(gpu, &maps[i]) ||
             draw_map(gpu, frame, &maps[i], keeps_some, error);
    }
    gl.Disable(GL_SCISSOR_TEST);
    return ok;
}

bool shadow_pass_draw(Gpu *gpu, const Frame *frame, Error *error) {
    if (frame->atlas_width == 0) {
        return true;
    }
    bool ok = bind_atlas(gpu, frame, error) && draw_missing_maps(gpu, frame, error);
    gl.Flush(); // GL then draws while the next targets are being created.
    gpu->in_atlas.count = 0;
    for (size_t i = 0; ok && i < frame->shadow_maps.count; i++) {
        const ShadowMap *map = &frame->shadow_maps.items[i];
        ok = !needs_atlas(map) || ARRAY_PUSH(&gpu->in_atlas, map->hash) || FAIL_MEMORY(error);
    }
    return ok;
}
