#include "gpu/pipeline.h"

#include "base/math/integer.h"
#include "gpu/culling/depth_prepass.h"
#include "gpu/passes/draw.h"
#include "gpu/passes/passes.h"
#include "gpu/passes/scene_color.h"
#include "gpu/passes/submit.h"

enum { MSAA_SAMPLES = 4, OVERVIEW_SIDE = 2048 };

void pipeline_create(Gpu *gpu) {
    gl.GenBuffers(STREAM_COUNT, gpu->streams);
    gl.GenTextures(TABLE_COUNT, gpu->tables);
    gl.GenVertexArrays(1, &gpu->no_vertices);
    if (gl.ClipControl) {
        gl.ClipControl(GL_LOWER_LEFT, GL_ZERO_TO_ONE);
    }
    gl.Disable(GL_DITHER);
    gl.PixelStorei(GL_UNPACK_ALIGNMENT, 1);
    gl.Enable(GL_TEXTURE_CUBE_MAP_SEAMLESS);
    gl.ClearDepth(0);
    gl.DepthFunc(GL_GEQUAL);
    gl.BlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
}

void pipeline_drop_caches(Gpu *gpu, bool keep_targets) {
    const int64_t max_texels = keep_targets ? gl.tuning.max_kept_shadow_texels : 0;
    assets_clear(&gpu->assets);
    if ((int64_t)gpu->atlas.format.width * gpu->atlas.format.height > max_texels) {
        target_destroy(&gpu->atlas);
    }
    gpu->in_atlas.count = 0;
    if ((int64_t)gpu->page_pool.slots.count * PAGE_SIDE * PAGE_SIDE > max_texels) {
        page_pool_destroy(&gpu->page_pool);
    }
    page_pool_empty(&gpu->page_pool);
    pages_destroy(&gpu->page_plan);
}

void pipeline_destroy(Gpu *gpu) {
    pipeline_drop_caches(gpu, false);
    shaders_destroy(&gpu->shaders);
    free(gpu->in_atlas.items);
}

static SampleFormat sample_format_for(const Frame *frame) {
    const Pass *pass = &frame->camera;
    // Only blending, bloom and 16 bits need light to stay linear, and blended batches come last.
    const bool blended = pass->batch_count > 0 &&
                         frame->batches.items[pass->first_batch + pass->batch_count - 1].blended;
    SampleFormat samples = {.linear = blended, .factor = 1};
    // Depth peeling has to test each sample by itself.
    const bool can_multisample =
        gl.max_samples >= MSAA_SAMPLES && (!blended || gl.has_sample_shading);
    samples.linear |= frame->bloom.strength > 0 || frame->image.bits == 16;
    if (frame->image.antialias == ANTIALIAS_SSAA) {
        samples.factor = frame->image.ssaa_factor;
    } else if (frame->image.antialias == ANTIALIAS_MSAA && can_multisample) {
        samples.multisamples = MSAA_SAMPLES;
    } else if (frame->image.antialias == ANTIALIAS_MSAA) {
        samples.factor = 2; // This driver cannot multisample, so supersample instead.
    }
    return samples;
}

static float overview_scale(const Frame *frame, int factor) {
    return fminf(
        OVERVIEW_SIDE / (float)(max_int(frame->image.size[0], frame->image.size[1]) * factor), 1);
}

// A shallow copy of the frame at a smaller size, without ambient occlusion.
static Frame overview_of(const Frame *frame, float scale) {
    Frame small = *frame;
    small.occlusion.enabled = false;
    small.camera.view.width = small.image.size[0] = (int)ceilf((float)frame->image.size[0] * scale);
    small.camera.view.height = small.image.size[1] =
        (int)ceilf((float)frame->image.size[1] * scale);
    return small;
}

// Bloom reaches across tiles, so it is made beforehand, from an overview of the whole picture.
static bool bloom_for_tiles(Gpu *gpu, const Frame *frame, SampleFormat samples, Error *error) {
    const float scale = overview_scale(frame, 1);
    const Frame small = overview_of(frame, scale);
    samples.factor = 1;
    gpu->bloom_scale = scale / 2;
    return surface_pass_draw(gpu, &small, samples, error) &&
           bloom_pass_draw(gpu, &small, samples, error);
}

// Glass looks across tiles too, so what it refracts is recorded from an overview of the picture.
static bool refraction_for_tiles(Gpu *gpu, const Frame *frame, SampleFormat samples, Error *error) {
    bool glass = false;
    for (size_t i = 0; i < frame->camera.batch_count; i++) {
        glass |= frame->batches.items[frame->camera.first_batch + i].glass;
    }
    if (!glass) {
        return true;
    }
    const float scale = overview_scale(frame, samples.factor);
    Frame small = overview_of(frame, scale);
    small.occlusion = frame->occlusion;
    gpu->scene_colors.mode = SCENE_COLOR_RECORD;
    gpu->scene_colors.reduced = scale < 1;
    const bool ok = ambient_occlusion_pass_draw(gpu, &small, error) &&
                    surface_pass_draw(gpu, &small, samples, error);
    gpu->scene_colors.mode = SCENE_COLOR_REPLAY;
    return ok;
}

static bool draw_tile(Gpu *gpu, const Frame *frame, SampleFormat samples, bool with_bloom,
                      Error *error) {
    if (frame->display.shadow_map) {
        return shadow_view_pass_draw(gpu, frame, error);
    }
    return stats_next_stage(STAT_SURFACES) && ambient_occlusion_pass_draw(gpu, frame, error) &&
           surface_pass_draw(gpu, frame, samples, error) && stats_next_stage(STAT_FINISH) &&
           (!with_bloom || bloom_pass_draw(gpu, frame, samples, error)) &&
           finish_pass_draw(gpu, frame, samples, error);
}

static bool draw_color(Gpu *gpu, const Frame *frame, const OutputBuffers *buffers, Error *error) {
    const SampleFormat samples = sample_format_for(frame);
    const Tiling tiling = tiling_for(frame, samples.factor);
    const int tiles = tiling.columns * tiling.rows;
    const bool bloom = frame->bloom.strength > 0;
    const Stat outer = stats_enter(STAT_SHADOWS);
    gpu->bloom_scale = 0.5F;
    gpu->depth_prepass = depth_prepass_pays(frame, gl.tuning.pixels_per_triangle);
    bool ok = draw_upload_maps(gpu, frame, error) && shadow_pass_draw(gpu, frame, error) &&
              (!bloom || tiles == 1 || bloom_for_tiles(gpu, frame, samples, error)) &&
              (tiles == 1 || refraction_for_tiles(gpu, frame, samples, error));
    for (int i = 0; ok && i < tiles; i++) {
        const Tile tile = tiling_tile(&tiling, frame, i);
        ok = draw_tile(gpu, &tile.frame, samples, bloom && tiles == 1, error) &&
             stats_next_stage(STAT_READBACK) &&
             outputs_read_back(buffers, SOURCE_COLOR, &tile, error);
    }
    scene_colors_reset(&gpu->scene_colors);
    stats_leave(outer);
    return ok;
}

static bool draw_data(Gpu *gpu, const Frame *frame, const OutputBuffers *buffers, Error *error) {
    const Tiling tiling = tiling_for(frame, 1);
    bool ok = true;
    for (int i = 0; ok && i < tiling.columns * tiling.rows; i++) {
        const Tile tile = tiling_tile(&tiling, frame, i);
        ok = data_pass_draw(gpu, &tile.frame, error) &&
             outputs_read_back(buffers, SOURCE_DATA, &tile, error);
    }
    return ok;
}

bool pipeline_draw(Gpu *gpu, const Frame *frame, TexelHandoff *handoff,
                   const OutputBuffers *buffers, Error *error) {
    submit_frame(gpu, frame);
    assets_start_frame(&gpu->assets, handoff);
    const bool ok =
        (!outputs_need(buffers, SOURCE_COLOR) || draw_color(gpu, frame, buffers, error)) &&
        (!outputs_need(buffers, SOURCE_DATA) || draw_data(gpu, frame, buffers, error));
    if (!ok) {
        // Some of what is cached may be half-made.
        Error ignored;
        pipeline_drop_caches(gpu, false);
        gl_check("", &ignored);
    }
    return ok;
}
