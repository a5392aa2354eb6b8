// Draws the shadow maps that the atlas does not hold already. Cascades are shadow_pages.c's.
#include "gpu/passes/draw.h"

static bool belongs(const ShadowMap *map) {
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

// A first frame gets no more than it needs. Maps that have grown once, as things moved, will again.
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
        // One scene's width and another's height can make far more than either needs.
        if (gpu->in_atlas.count == 0 && (int64_t)format.width * format.height > MAX_KEPT_TEXELS) {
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
        keeps_some |= belongs(&maps[i]) && is_in_atlas(gpu, &maps[i]);
    }
    draw_prepare_depths();
    if (!keeps_some) {
        gl.Clear(GL_DEPTH_BUFFER_BIT); // much faster than clearing rectangles
    }
    gl.Enable(GL_SCISSOR_TEST);
    bool ok = true;
    for (size_t i = 0; ok && i < frame->shadow_maps.count; i++) {
        ok = !belongs(&maps[i]) || is_in_atlas(gpu, &maps[i]) ||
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
    gl.Flush(); // so that it draws while the next targets are made
    gpu->in_atlas.count = 0;
    for (size_t i = 0; ok && i < frame->shadow_maps.count; i++) {
        const ShadowMap *map = &frame->shadow_maps.items[i];
        ok = !belongs(map) || ARRAY_PUSH(&gpu->in_atlas, map->hash) || FAIL_MEMORY(error);
    }
    return ok;
}
