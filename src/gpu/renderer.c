#include "gpu/renderer.h"

#include "frame/hash.h"
#include "gpu/llvmpipe/prefault.h"
#include "gpu/passes/draw.h"
#include "gpu/passes/submit.h"
#include "gpu/readback.h"

enum { MSAA_SAMPLES = 4, BLOOM_PICTURE_SIDE = 2048 };

struct Renderer {
    Context context;
    Gpu gpu;
};

Renderer *renderer_create(const DeviceChoice *choice, Error *error) {
    Renderer *renderer = calloc(1, sizeof *renderer);
    const Stat outer = stats_enter(STAT_CONTEXT);
    Warmer warmer;
    warmer_start(&warmer);
    const bool ok =
        (renderer || FAIL_MEMORY(error)) && context_open(&renderer->context, choice, error);
    warmer_stop(&warmer);
    stats_leave(outer);
    if (!ok) {
        free(renderer);
        return NULL;
    }
    gl.GenBuffers(STREAM_COUNT, renderer->gpu.streams);
    gl.GenTextures(TABLE_COUNT, renderer->gpu.tables);
    gl.GenVertexArrays(1, &renderer->gpu.no_vertices);
    // State that no pass changes.
    if (gl.ClipControl) {
        gl.ClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    }
    gl.Disable(GL_DITHER);
    gl.PixelStorei(GL_UNPACK_ALIGNMENT, 1);
    gl.Enable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    gl.ClearDepth(0);
    gl.DepthFunc(GL_GEQUAL);
    gl.BlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    return renderer;
}

void renderer_drop_caches(Renderer *renderer, bool keep_room) {
    Gpu *gpu = &renderer->gpu;
    const int64_t most_texels = keep_room ? MAX_KEPT_TEXELS : -1;
    assets_clear(&gpu->assets);
    if ((int64_t)gpu->atlas.format.width * gpu->atlas.format.height > most_texels) {
        target_destroy(&gpu->atlas);
    }
    gpu->in_atlas.count = 0;
    if ((int64_t)gpu->page_pool.slots.count * PAGE_SIDE * PAGE_SIDE > most_texels) {
        page_pool_destroy(&gpu->page_pool);
    }
    page_pool_empty(&gpu->page_pool);
    pages_destroy(&gpu->page_plan);
    small_primitives_destroy(&gpu->culler);
}

void renderer_destroy(Renderer *renderer) {
    if (!renderer) {
        return;
    }
    Gpu *gpu = &renderer->gpu;
    renderer_drop_caches(renderer, false);
    shaders_destroy(&gpu->shaders);
    free(gpu->in_atlas.items);
    context_close(&renderer->context); // which frees the other GL objects
    free(renderer);
}

const Context *renderer_context(const Renderer *renderer) {
    return &renderer->context;
}

Hash renderer_hash(const Frame *frame) {
    const Hash shaders = shaders_hash();
    return HASH_VALUE(frame_hash(frame), shaders);
}

static SampleFormat sample_format_for(const Frame *frame) {
    const Pass *pass = &frame->camera;
    // Only blending, bloom and 16 bits need light to stay linear, and blended batches come last.
    SampleFormat samples = {
        .linear = pass->batch_count > 0 &&
                  frame->batches.items[pass->first_batch + pass->batch_count - 1].blended,
        .factor = 1};
    samples.linear |= frame->bloom.strength > 0 || frame->image.bits == 16;
    if (frame->image.antialias == ANTIALIAS_SSAA) {
        samples.factor = frame->image.ssaa_factor;
    } else if (frame->image.antialias == ANTIALIAS_MSAA && gl.max_samples >= MSAA_SAMPLES) {
        samples.multisamples = MSAA_SAMPLES;
    } else if (frame->image.antialias == ANTIALIAS_MSAA) {
        samples.factor = 2; // as many samples, on a driver that cannot multisample
    }
    return samples;
}

static void start_frame(Gpu *gpu, const Frame *frame) {
    submit_frame(gpu, frame);
    assets_start_frame(&gpu->assets);
}

static bool end_frame(Renderer *renderer, bool ok) {
    if (!ok) {
        // Some of what is kept may be half-made.
        Error ignored;
        renderer_drop_caches(renderer, false);
        gl_check("", &ignored);
    }
    return ok;
}

// A glow reaches across tiles, so it is made beforehand, from a small copy of the whole picture.
static bool bloom_for_tiles(Gpu *gpu, const Frame *frame, SampleFormat samples, Error *error) {
    const int *size = frame->image.size;
    const float scale = fminf(BLOOM_PICTURE_SIDE / fmaxf((float)size[0], (float)size[1]), 1);
    Frame small = *frame;
    small.occlusion.enabled = false;
    small.camera.view.width = (int)ceilf((float)size[0] * scale);
    small.camera.view.height = (int)ceilf((float)size[1] * scale);
    samples.factor = 1;
    gpu->bloom_scale = scale / 2;
    const DirtyRects dirty = dirty_rects_whole(&small);
    return surface_pass_draw(gpu, &small, samples, &dirty, error) &&
           bloom_pass_draw(gpu, &small, samples, error);
}

// Outside it the finish pass, if there is one, would only copy the background.
static DirtyRects dirty_rects_for(const Frame *frame, SampleFormat samples) {
    const bool spares =
        frame->image.antialias != ANTIALIAS_NONE && !samples.linear && frame->sky.kind == SKY_NONE;
    return spares ? dirty_rects_find(frame) : dirty_rects_whole(frame);
}

static bool draw_tile(Gpu *gpu, const Frame *frame, SampleFormat samples, bool with_bloom,
                      Error *error) {
    if (frame->display.shadow_map) {
        return shadow_view_pass_draw(gpu, frame, error);
    }
    const DirtyRects dirty = dirty_rects_for(frame, samples);
    return stats_next_stage(STAT_SURFACES) && ambient_occlusion_pass_draw(gpu, frame, error) &&
           surface_pass_draw(gpu, frame, samples, &dirty, error) && stats_next_stage(STAT_FINISH) &&
           (!with_bloom || bloom_pass_draw(gpu, frame, samples, error)) &&
           finish_pass_draw(gpu, frame, samples, &dirty, error);
}

// llvmpipe frees its lists of triangles only as it starts on more work. A clear of the depths,
// which are done with, lets a first picture have that memory.
static bool make_room(const Frame *frame, Image *image, Error *error) {
    if (!image->pixels) {
        gl.Finish();
        gl.DepthMask(GL_TRUE);
        gl.Clear(GL_DEPTH_BUFFER_BIT);
        gl.Finish();
    }
    return readback_prepare_color(frame, image, error);
}

bool renderer_draw(Renderer *renderer, const Frame *frame, Image *image, Error *error) {
    Gpu *gpu = &renderer->gpu;
    const SampleFormat samples = sample_format_for(frame);
    const Tiling tiling = tiling_for(frame, samples.factor);
    const int tiles = tiling.columns * tiling.rows;
    const bool bloom = frame->bloom.strength > 0;
    const Stat outer = stats_enter(STAT_SHADOWS);
    start_frame(gpu, frame);
    gpu->bloom_scale = 0.5F;
    bool ok = draw_upload_maps(gpu, frame, error) && shadow_pass_draw(gpu, frame, error) &&
              (!bloom || tiles == 1 || bloom_for_tiles(gpu, frame, samples, error));
    for (int i = 0; ok && i < tiles; i++) {
        const Tile tile = tiling_tile(&tiling, frame, i);
        ok = draw_tile(gpu, &tile.frame, samples, bloom && tiles == 1, error) &&
             stats_next_stage(STAT_READBACK) && (i > 0 || make_room(frame, image, error)) &&
             readback_color(&tile, image, error);
    }
    stats_leave(outer);
    return end_frame(renderer, ok);
}

bool renderer_draw_data(Renderer *renderer, const Frame *frame, DataImages *data, Error *error) {
    const Tiling tiling = tiling_for(frame, 1);
    start_frame(&renderer->gpu, frame);
    bool ok = readback_prepare_data(frame, data, error);
    for (int i = 0; ok && i < tiling.columns * tiling.rows; i++) {
        const Tile tile = tiling_tile(&tiling, frame, i);
        ok =
            data_pass_draw(&renderer->gpu, &tile.frame, error) && readback_data(&tile, data, error);
    }
    return end_frame(renderer, ok);
}
