// From the scene target's samples to finished pixels. With no anti-aliasing and nothing blended,
// the surface pass has finished them already and nothing is drawn here.
#include "gpu/gpu.h"

void finish_define(Buffer *defines, const Frame *frame, Storage storage) {
    shader_define(defines, "MULTISAMPLED", storage.multisamples > 0);
    shader_define(defines, "LINEAR_TARGET", storage.linear);
    shader_define(defines, "TONEMAP_REINHARD", frame->image.tonemap == TONEMAP_REINHARD);
    shader_define(defines, "TONEMAP_ACES", frame->image.tonemap == TONEMAP_ACES);
    shader_define(defines, "TONEMAP_NEUTRAL", frame->image.tonemap == TONEMAP_NEUTRAL);
    shader_define(defines, "GAMMA_POWER", frame->image.gamma > 0);
}

static bool filter(Gpu *gpu, const Frame *frame, const char *fragment, Buffer *defines,
                   const Target *source, Target *destination, Error *error) {
    const TargetFormat format = {frame->image.size[0], frame->image.size[1], .color = GL_RGBA8};
    Program program;
    if (!shaders_use(&gpu->shaders, "screen.vert", fragment, defines, &program, error) ||
        !target_bind(destination, format, "the picture", error)) {
        return false;
    }
    const vec4s background = glms_vec4(frame_background(frame), !frame_is_transparent(frame));
    gl.Uniform4fv(program.background, 1, background.raw);
    gl.Uniform1f(program.gamma, frame->image.gamma);
    target_sample(source, UNIT_SOURCE);
    gl.BindVertexArray(gpu->no_vertices);
    gl.DrawArrays(GL_TRIANGLES, 0, 3);
    return true;
}

bool finish_pass_draw(Gpu *gpu, const Frame *frame, Storage storage, Error *error) {
    gl.Disable(GL_DEPTH_TEST);
    gl.Disable(GL_BLEND);
    gl.Disable(GL_CULL_FACE);
    const int samples =
        storage.multisamples ? storage.multisamples : storage.factor * storage.factor;
    const Target *finished = &gpu->scene;
    if (storage.linear || samples > 1) {
        Buffer defines = {0};
        finish_define(&defines, frame, storage);
        buffer_printf(&defines, "#define SAMPLES %d\n#define FACTOR %d\n", samples, storage.factor);
        if (!filter(gpu, frame, "resolve.frag", &defines, finished, &gpu->resolved, error)) {
            return false;
        }
        finished = &gpu->resolved;
    }
    if (frame->image.antialias != ANTIALIAS_FXAA) {
        return true;
    }
    Buffer defines = {0};
    shader_define(&defines, "GAMMA_POWER", frame->image.gamma > 0);
    return filter(gpu, frame, "fxaa.frag", &defines, finished, &gpu->smoothed, error);
}
