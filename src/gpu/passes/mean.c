// Adds the scene target's share to the mean of a picture's samples.
#include "gpu/passes/passes.h"
#include "gpu/passes/screen.h"

bool mean_pass_draw(Gpu *gpu, const Frame *frame, int sample, Error *error) {
    const View *view = &frame->camera.view;
    const vec4s share = {{1 / (float)frame->image.samples}};
    Program program;
    if (!screen_use(gpu, frame, "post/mean.frag", NULL, &share, 1, &program, error) ||
        !target_bind(&gpu->mean, (TargetFormat){view->width, view->height, .color = GL_RGBA32F},
                     "the mean of the samples", error)) {
        return false;
    }
    gl.Disable(GL_DEPTH_TEST);
    gl_switch(GL_BLEND, sample > 0);
    gl.BlendFunc(GL_ONE, GL_ONE);
    target_sample(&gpu->scene, UNIT_SOURCE);
    screen_draw(gpu);
    gl.BlendFunc(GL_ONE, GL_ONE_MINUS_SRC_ALPHA);
    return true;
}
