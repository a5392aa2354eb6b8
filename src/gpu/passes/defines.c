#include "gpu/passes/defines.h"

void output_define(Buffer *defines, const Frame *frame, SampleFormat samples) {
    shader_define(defines, "LINEAR_TARGET", samples.linear);
    shader_define(defines, "TONEMAP_REINHARD", frame->image.tonemap == TONEMAP_REINHARD);
    shader_define(defines, "TONEMAP_ACES", frame->image.tonemap == TONEMAP_ACES);
    shader_define(defines, "TONEMAP_NEUTRAL", frame->image.tonemap == TONEMAP_NEUTRAL);
    shader_define(defines, "GAMMA_POWER", frame->image.gamma > 0);
}

void scene_define(Buffer *defines, const Frame *frame, SampleFormat samples) {
    output_define(defines, frame, samples);
    shader_define(defines, "MULTISAMPLED", samples.multisamples > 0);
    shader_define(defines, "PERSPECTIVE", frame->camera.view.perspective);
    if (frame->fog.enabled) {
        buffer_printf(defines, "#define FOG %d\n", (int)frame->fog.mode);
    }
}

void samples_define(Buffer *defines, SampleFormat samples) {
    shader_define(defines, "MULTISAMPLED", samples.multisamples > 0);
    buffer_printf(defines, "#define SAMPLES %d\n#define FACTOR %d\n",
                  samples.multisamples ? samples.multisamples : samples.factor * samples.factor,
                  samples.factor);
}
