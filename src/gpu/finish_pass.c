// From the scene target's samples to finished pixels. With no anti-aliasing and nothing blended,
// the surface pass has finished them already and nothing is drawn here.
#include "frame/cull.h"
#include "gpu/screen.h"

// Where the scene target holds the finished background, filters would only copy it.
static void draw_where_needed(const Gpu *gpu, const Frame *frame, Storage storage) {
    if (!storage.linear && frame->sky.kind == SKY_NONE) {
        const PixelBox box = cull_drawn_pixels(frame);
        surface_pass_clear(frame, storage);
        gl.Scissor(box.first[0], box.first[1], box.size[0], box.size[1]);
        gl.Enable(GL_SCISSOR_TEST);
    }
    screen_draw(gpu);
    gl.Disable(GL_SCISSOR_TEST);
}

static bool filter(Gpu *gpu, const Frame *frame, Storage storage, const char *fragment,
                   Buffer *defines, const Target *source, Target *destination, Error *error) {
    const View *view = &frame->camera.view;
    const vec4s effect = {{frame->bloom.strength, (float)frame->tile_origin[0],
                           (float)frame->tile_origin[1], gpu->bloom_scale}};
    Program program;
    if (!screen_use(gpu, frame, fragment, defines, &effect, 1, &program, error) ||
        !target_bind(destination,
                     (TargetFormat){view->width, view->height, .color = picture_format(frame)},
                     "the picture", error)) {
        return false;
    }
    const vec4s background = glms_vec4(frame_background(frame), !frame_is_transparent(frame));
    gl.Uniform4fv(program.background, 1, background.raw);
    target_sample(source, UNIT_SOURCE);
    draw_where_needed(gpu, frame, storage);
    return true;
}

bool finish_pass_draw(Gpu *gpu, const Frame *frame, Storage storage, Error *error) {
    gl.Disable(GL_DEPTH_TEST);
    gl.Disable(GL_BLEND);
    const bool bloom = frame->bloom.strength > 0;
    const Target *finished = &gpu->scene;
    if (storage.linear || storage.multisamples || storage.factor > 1) {
        Buffer defines = {0};
        output_define(&defines, frame, storage);
        samples_define(&defines, storage);
        shader_define(&defines, "BLOOM", bloom);
        target_sample(&gpu->bloom[0], UNIT_BLOOM);
        if (!filter(gpu, frame, storage, "resolve.frag", &defines, finished, &gpu->resolved,
                    error)) {
            return false;
        }
        finished = &gpu->resolved;
    }
    if (frame->image.antialias != ANTIALIAS_FXAA) {
        return true;
    }
    Buffer defines = {0};
    shader_define(&defines, "GAMMA_POWER", frame->image.gamma > 0);
    return filter(gpu, frame, storage, "fxaa.frag", &defines, finished, &gpu->smoothed, error);
}
