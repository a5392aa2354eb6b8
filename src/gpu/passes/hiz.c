// Reduces the depth buffer to the finest Hi-Z level, reads that back, and builds the pyramid.
#include "gpu/passes/defines.h"
#include "gpu/passes/passes.h"
#include "gpu/passes/screen.h"

enum { CELL = 8 };

bool hiz_pass_draw(Gpu *gpu, const Frame *frame, SampleFormat samples, HiZ *hiz, Error *error) {
    const TargetFormat format = {(gpu->scene.format.width + CELL - 1) / CELL,
                                 (gpu->scene.format.height + CELL - 1) / CELL, .color = GL_R32F};
    Buffer defines = {0};
    // Cells count the target's texels, so supersampling makes no difference here.
    samples_define(&defines, (SampleFormat){.multisamples = samples.multisamples, .factor = 1});
    buffer_printf(&defines, "#define CELL %d\n", CELL);
    Program program;
    if (!screen_use(gpu, frame, "post/hiz.frag", &defines, NULL, 0, &program, error) ||
        !target_bind(&gpu->hiz, format, "occlusion culling", error)) {
        return false;
    }
    gl.Disable(GL_DEPTH_TEST);
    gl.Disable(GL_BLEND);
    target_sample_depth(&gpu->scene, UNIT_SOURCE);
    screen_draw(gpu);
    if (!hiz_create(hiz, &frame->camera.view, format.width, format.height,
                    (float)CELL / (float)samples.factor)) {
        return FAIL_MEMORY(error);
    }
    gl.PixelStorei(GL_PACK_ROW_LENGTH, 0);
    gl.ReadPixels(0, 0, format.width, format.height, GL_RED, GL_FLOAT, hiz->levels[0]);
    hiz_build_pyramid(hiz);
    return true;
}
