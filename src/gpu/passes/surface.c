// Draws what the camera sees into the scene target.
#include "gpu/culling/triangle_culling.h"
#include "gpu/passes/defines.h"
#include "gpu/passes/draw.h"
#include "gpu/passes/light_table.h"
#include "gpu/passes/passes.h"
#include "gpu/passes/submit.h"

// Defines the material's extensions, and returns the map slots that they read.
static unsigned define_extensions(Buffer *defines, const FrameMaterial *material,
                                  const Mesh *mesh) {
    features_define(defines, material->features);
    shader_define(defines, "EXTENSION_TANGENTS",
                  material->features & (FEATURE_CLEARCOAT | FEATURE_ANISOTROPY) && mesh->tangents);
    return features_slots(material->features) & ~(mesh->tangents ? 0 : 1U << MAP_CLEARCOAT_NORMAL);
}

// Defines what a lit surface needs, and returns the map slots that lighting reads.
static unsigned define_lighting(Buffer *defines, const Frame *frame, SampleFormat samples,
                                const Batch *batch) {
    const Surface *surface = &frame->materials.items[batch->material].material.surface;
    const bool pbr = surface->shading == SHADING_PBR;
    const bool shiny =
        !pbr && surface->shading != SHADING_SHADOW && glms_vec3_max(surface->specular) > 0;
    const bool faces =
        frame->display.mode == DRAW_SOLID && batch->mesh->primitive == PRIMITIVE_TRIANGLES;
    shader_define(defines, "LIT", true);
    shader_define(defines, "PBR", pbr);
    shader_define(defines, "HAS_AMBIENT_COLOR", frame->any_ambient_color);
    shader_define(defines, "SPECULAR", shiny || pbr);
    shader_define(defines, "PHONG", shiny && surface->shading == SHADING_PHONG);
    shader_define(defines, "SHADOW_CATCHER", surface->shading == SHADING_SHADOW);
    shader_define(defines, "FLAT", batch->flat);
    shader_define(defines, "LINES_OR_POINTS", !faces);
    shader_define(defines, "ENVIRONMENT", frame->environment != NULL);
    shader_define(defines, "STUDIO", frame->ambient_light.sky.x > 0);
    if (batch_has_ambient_occlusion(frame, batch)) {
        buffer_printf(defines, "#define OCCLUSION_FACTOR %d\n", samples.factor);
    }
    light_runs_define(defines, frame, batch->receives);
    return define_extensions(defines, &frame->materials.items[batch->material], batch->mesh) |
           1U << MAP_OCCLUSION |
           (pbr ? 1U << MAP_METALLIC_ROUGHNESS | 1U << MAP_METALLIC | 1U << MAP_ROUGHNESS : 0) |
           (shiny ? 1U << MAP_SPECULAR : 0) | (batch->mesh->tangents ? 1U << MAP_NORMAL : 0);
}

// The scene target must be bound.
static Raster scene_raster(const Frame *frame, SampleFormat samples, const Batch *batch) {
    Raster raster = draw_camera_raster(frame, batch);
    raster.samples.factor = samples.factor;
    GLint count = 0;
    gl.GetIntegerv(GL_SAMPLES, &count);
    if (frame->display.mode != DRAW_SOLID || count > (GLint)COUNT_OF(raster.samples.offsets)) {
        raster.samples.count = 0;
        return raster;
    }
    for (GLint i = 0; i < count; i++) {
        gl.GetMultisamplefv(GL_SAMPLE_POSITION, (GLuint)i, raster.samples.offsets[i].raw);
        raster.samples.count = count;
    }
    return raster;
}

static bool draw_surface(Gpu *gpu, const Frame *frame, SampleFormat samples, const Batch *batch,
                         Error *error) {
    const Surface *surface = &frame->materials.items[batch->material].material.surface;
    if (surface->shading == SHADING_PBR &&
        !assets_bind_dfg_table(&gpu->assets,
                               frame->materials.items[batch->material].features & FEATURE_SHEEN,
                               UNIT_DFG_TABLE, error)) {
        return false;
    }
    Buffer defines = {0};
    scene_define(&defines, frame, samples);
    shader_define(&defines, "ALPHA_MASK", surface->alpha_mode == ALPHA_MASK);
    shader_define(&defines, "ALPHA_BLEND", batch->blended);
    shader_define(&defines, "EMISSIVE", frame->any_emissive);
    shader_define(&defines, "TINTED", batch->tinted);
    shader_define(&defines, "MEAN_COLOR", !frame->display.textures);
    unsigned slots = 1U << MAP_COLOR | 1U << MAP_EMISSIVE |
                     (surface->alpha_mode != ALPHA_OPAQUE ? 1U << MAP_OPACITY : 0);
    if (surface->shading != SHADING_UNLIT &&
        (batch->mesh->normals || batch->mesh->primitive == PRIMITIVE_TRIANGLES)) {
        slots |= define_lighting(&defines, frame, samples, batch);
    }
    const DrawMode mode = frame->display.mode;
    gl.PolygonMode(GL_FRONT_AND_BACK, mode == DRAW_SOLID    ? GL_FILL
                                      : mode == DRAW_POINTS ? GL_POINT
                                                            : GL_LINE);
    gl_switch(GL_BLEND, batch->blended);
    gl.DepthMask(!batch->blended && !gpu->depth_prepass);
    return draw_batch(gpu, frame, scene_raster(frame, samples, batch), batch,
                      "surface/surface.frag", slots, &defines, error);
}

static bool draw_blended(Gpu *gpu, const Frame *frame, SampleFormat samples, const Batch *batch,
                         Error *error) {
    if (frame->materials.items[batch->material].quad_count == 0) {
        return draw_surface(gpu, frame, samples, batch, error);
    }
    Buffer defines = {0};
    scene_define(&defines, frame, samples);
    light_runs_define(&defines, frame, batch->receives);
    gl.PolygonMode(GL_FRONT_AND_BACK, GL_FILL);
    gl.Enable(GL_BLEND);
    gl.DepthMask(GL_FALSE);
    return draw_effect(gpu, frame, batch, &defines, error);
}

// After the prepass, each pixel is shaded once. With multisampling, llvmpipe shades hidden pixels
// all the same, so there only occlusion culling saves work.
static bool draw_depth_prepass(Gpu *gpu, const Frame *frame, SampleFormat samples, Error *error) {
    const Pass *pass = &frame->camera;
    gl.ColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_FALSE);
    draw_set_depth_state();
    bool ok = true;
    for (size_t i = 0; ok && i < pass->batch_count; i++) {
        const Batch *batch = &frame->batches.items[pass->first_batch + i];
        ok = batch->blended ||
             draw_depth(gpu, frame, scene_raster(frame, samples, batch), batch, error);
    }
    gl.ColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
    return ok;
}

static bool shade(Gpu *gpu, const Frame *frame, SampleFormat samples, Error *error) {
    bool ok = target_bind(&gpu->scene, gpu->scene.format, "the picture", error) &&
              (!frame->environment || assets_bind_environment(&gpu->assets, frame->environment,
                                                              false, UNIT_ENVIRONMENT, error));
    gl.Enable(GL_DEPTH_TEST);
    target_sample(&gpu->atlas, UNIT_SHADOW_ATLAS);
    light_tables_upload(gpu, frame, samples.factor);
    const Batch *batches = frame->batches.items;
    size_t next = frame->camera.first_batch;
    const size_t end = next + frame->camera.batch_count;
    for (; ok && next < end && !batches[next].blended; next++) {
        ok = draw_surface(gpu, frame, samples, &batches[next], error);
    }
    ok = ok && sky_pass_draw(gpu, frame, samples, error);
    for (; ok && next < end; next++) {
        ok = draw_blended(gpu, frame, samples, &batches[next], error);
    }
    return ok;
}

static bool shade_unoccluded(Gpu *gpu, const Frame *frame, SampleFormat samples, const HiZ *hiz,
                             Error *error) {
    Frame culled;
    bool ok = culled_frame_create(&culled, frame, hiz) || FAIL_MEMORY(error);
    if (ok) {
        submit_frame(gpu, &culled);
        ok = shade(gpu, &culled, samples, error);
        submit_frame(gpu, frame);
    }
    culled_frame_destroy(&culled);
    return ok;
}

bool surface_pass_draw(Gpu *gpu, const Frame *frame, SampleFormat samples, Error *error) {
    const Pass *pass = &frame->camera;
    const TargetFormat format = {.width = pass->view.width * samples.factor,
                                 .height = pass->view.height * samples.factor,
                                 .samples = samples.multisamples,
                                 .color = frame->image.bits == 16 ? GL_RGBA32F
                                          : samples.linear        ? GL_RGBA16F
                                                                  : GL_RGBA8,
                                 .depth = true};
    if (!target_bind(&gpu->scene, format, samples.factor > 1 ? "supersampling" : "the picture",
                     error)) {
        return false;
    }
    draw_background(frame, samples);
    gl.LineWidth((float)samples.factor);
    gl.PointSize(frame->display.point_size * (float)samples.factor);
    HiZ hiz = {0};
    const bool ok = (!gpu->depth_prepass || (draw_depth_prepass(gpu, frame, samples, error) &&
                                             hiz_pass_draw(gpu, frame, samples, &hiz, error))) &&
                    (frame->page_table_height == 0 ||
                     (stats_next_stage(STAT_SHADOWS) && page_pass_draw(gpu, frame, &hiz, error) &&
                      stats_next_stage(STAT_SURFACES))) &&
                    (gpu->depth_prepass ? shade_unoccluded(gpu, frame, samples, &hiz, error)
                                        : shade(gpu, frame, samples, error));
    hiz_destroy(&hiz);
    return ok;
}
