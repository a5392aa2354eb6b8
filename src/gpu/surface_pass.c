// Draws what the camera sees into the scene target.
#include "gpu/draw.h"
#include "gpu/light_block.h"
#include "image/srgb.h"

static void clear(const Frame *frame, Storage storage) {
    vec4s color = glms_vec4_zero();
    if (!storage.linear && !frame_is_transparent(frame)) {
        color = glms_vec4(frame_background(frame), 1);
        for (int i = 0; i < 3; i++) {
            const float gamma = frame->image.gamma;
            const float encoded =
                gamma > 0 ? powf(color.raw[i], 1 / gamma) : srgb_from_linear(color.raw[i]);
            color.raw[i] = roundf(encoded * 255) / 255;
        }
    }
    gl.DepthMask(GL_TRUE);
    gl.ClearColor(color.x, color.y, color.z, color.w);
    gl.Clear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

static bool draw_surface(Gpu *gpu, const Frame *frame, Storage storage, const Batch *batch,
                         Error *error) {
    const Surface *surface = &frame->materials.items[batch->material].material.surface;
    const bool lit = surface->shading != SHADING_UNLIT;
    const bool shiny = lit && glms_vec3_max(surface->specular) > 0;
    Buffer defines = {0};
    scene_define(&defines, frame, storage);
    shader_define(&defines, "LIT", lit);
    shader_define(&defines, "SPECULAR", shiny);
    shader_define(&defines, "PHONG", shiny && surface->shading == SHADING_PHONG);
    shader_define(&defines, "ALPHA_MASK", surface->alpha_mode == ALPHA_MASK);
    shader_define(&defines, "ALPHA_BLEND", batch->blended);
    shader_define(&defines, "TINTED", batch->tinted);
    shader_define(&defines, "MEAN_COLOR", !frame->display.textures);
    const DrawMode mode = frame->display.mode;
    if (lit) {
        shader_define(&defines, "FLAT", batch->flat);
        shader_define(&defines, "NO_FACE", mode != DRAW_SOLID);
        light_runs_define(&defines, frame, batch->receives);
    }
    unsigned slots = 1U << MAP_COLOR | 1U << MAP_EMISSIVE;
    slots |= surface->alpha_mode != ALPHA_OPAQUE ? 1U << MAP_OPACITY : 0;
    slots |= shiny ? 1U << MAP_SPECULAR : 0;
    slots |= lit && batch->mesh->tangents ? 1U << MAP_NORMAL : 0;

    gl.PolygonMode(GL_FRONT_AND_BACK, mode == DRAW_SOLID    ? GL_FILL
                                      : mode == DRAW_POINTS ? GL_POINT
                                                            : GL_LINE);
    gl_switch(GL_CULL_FACE, !surface->double_sided);
    gl_switch(GL_BLEND, batch->blended);
    gl.DepthMask(!batch->blended);
    // With y pointing down, what looks counter-clockwise is clockwise to GL.
    gl.FrontFace(batch->mirrored ? GL_CCW : GL_CW);
    return draw_batch(gpu, frame, &frame->camera.view, batch, "surface.frag", slots, &defines,
                      error);
}

static bool draw_blended(Gpu *gpu, const Frame *frame, Storage storage, const Batch *batch,
                         Error *error) {
    if (frame->materials.items[batch->material].quad_count == 0) {
        return draw_surface(gpu, frame, storage, batch, error);
    }
    Buffer defines = {0};
    scene_define(&defines, frame, storage);
    light_runs_define(&defines, frame, batch->receives);
    gl.PolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    gl.Disable(GL_CULL_FACE);
    gl.Enable(GL_BLEND);
    gl.DepthMask(GL_FALSE);
    return draw_effect(gpu, frame, batch, &defines, error);
}

bool surface_pass_draw(Gpu *gpu, const Frame *frame, Storage storage, Error *error) {
    const Pass *pass = &frame->camera;
    const TargetFormat format = {.width = pass->view.width * storage.factor,
                                 .height = pass->view.height * storage.factor,
                                 .samples = storage.multisamples,
                                 .color = storage.linear ? GL_RGBA16F : GL_RGBA8,
                                 .depth = true};
    if (!target_bind(&gpu->scene, format, storage.factor > 1 ? "supersampling" : "the picture",
                     error)) {
        return false;
    }
    clear(frame, storage);
    gl.Enable(GL_DEPTH_TEST);
    target_sample(&gpu->atlas, UNIT_SHADOW_ATLAS);
    light_blocks_upload(gpu, frame);
    gl.PointSize(frame->display.point_size * (float)storage.factor);
    size_t next = 0;
    bool ok = true;
    for (;
         ok && next < pass->batch_count && !frame->batches.items[pass->first_batch + next].blended;
         next++) {
        ok = draw_surface(gpu, frame, storage, &frame->batches.items[pass->first_batch + next],
                          error);
    }
    ok = ok && sky_pass_draw(gpu, frame, storage, error);
    for (; ok && next < pass->batch_count; next++) {
        ok = draw_blended(gpu, frame, storage, &frame->batches.items[pass->first_batch + next],
                          error);
    }
    return ok;
}
