// The GL objects that the passes share. Only gpu/ sees this.
#pragma once

#include "base/stats.h"
#include "gpu/culling/dirty_rects.h"
#include "gpu/culling/shadow_pages.h"
#include "gpu/llvmpipe/small_primitives.h"
#include "gpu/resources/assets.h"
#include "gpu/resources/page_pool.h"
#include "gpu/resources/shader.h"
#include "gpu/resources/target.h"

// Buffers that are filled anew for each frame.
enum {
    STREAM_INSTANCES,
    STREAM_INDICES,
    STREAM_CULLED_INDICES,
    STREAM_LIGHTS,
    STREAM_SHADOW_MAPS,
    STREAM_COUNT
};

enum { BLOOM_LEVELS = 10 };

// The most that the atlas, or the page pool, may have for the sake of earlier scenes.
enum { MAX_KEPT_TEXELS = 8 << 20 };

typedef struct {
    Shaders shaders;
    Assets assets;
    GLuint streams[STREAM_COUNT];
    GLuint tables[TABLE_COUNT]; // buffer textures on the streams of lights and maps
    GLuint no_vertices;         // a vertex array for passes that cover the screen
    Target atlas, scene, resolved, smoothed, bloom[BLOOM_LEVELS], depths, occlusion[2], data, hiz;
    float bloom_scale;    // the bloom's texels in a pixel of the picture
    ARRAY(Hash) in_atlas; // the shadow maps that it holds
    PagePool page_pool;
    PagePlan page_plan;
    SmallPrimitiveCuller culler;
} Gpu;

// How the scene target keeps a frame's samples.
typedef struct {
    bool linear;      // as floats of light; otherwise as finished 8-bit colours
    int multisamples; // 0 for none
    int factor;       // samples along each side of a pixel
} SampleFormat;

// The passes, in order. Each sets all the GL state that it depends on.
bool shadow_pass_draw(Gpu *gpu, const Frame *frame, Error *error);
bool ambient_occlusion_pass_draw(Gpu *gpu, const Frame *frame, Error *error);
bool surface_pass_draw(Gpu *gpu, const Frame *frame, SampleFormat samples, const DirtyRects *dirty,
                       Error *error);

// Leaves the target with the finished picture bound. Outside the coverage that is background.
bool finish_pass_draw(Gpu *gpu, const Frame *frame, SampleFormat samples, const DirtyRects *dirty,
                      Error *error);

// In place of all those.
bool data_pass_draw(Gpu *gpu, const Frame *frame, Error *error);

// In place of all but the shadow pass.
bool shadow_view_pass_draw(Gpu *gpu, const Frame *frame, Error *error);

// Parts of the surface pass. The first reads the depths in the scene target.
bool hiz_pass_draw(Gpu *gpu, const Frame *frame, SampleFormat samples, HiZ *hiz, Error *error);
bool page_pass_draw(Gpu *gpu, const Frame *frame, const HiZ *hiz, Error *error);
bool sky_pass_draw(Gpu *gpu, const Frame *frame, SampleFormat samples, Error *error);

// From the scene target into gpu->bloom[0], before the finish pass.
bool bloom_pass_draw(Gpu *gpu, const Frame *frame, SampleFormat samples, Error *error);

// GL works in the background, so it must be waited for if a stage is to have its own time.
static inline bool stats_next_stage(Stat stage) {
    if (stats_are_enabled()) {
        gl.Finish();
        stats_enter(stage);
    }
    return true;
}

// The most pixels away that ambient occlusion looks.
static inline int ambient_occlusion_radius(const Frame *frame) {
    return frame->image.size[1] < 2048 ? frame->image.size[1] / 8 + 1 : 256;
}

// Of finished pixels.
static inline GLenum picture_format(const Frame *frame) {
    return frame->image.bits == 16 ? GL_RGBA16 : GL_RGBA8;
}

// For output.glsl and what it includes; for that and fog.glsl; and for samples.glsl.
void output_define(Buffer *defines, const Frame *frame, SampleFormat samples);
void scene_define(Buffer *defines, const Frame *frame, SampleFormat samples);
void samples_define(Buffer *defines, SampleFormat samples);
