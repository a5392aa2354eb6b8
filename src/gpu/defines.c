// The #defines that several passes share.
#include "gpu/gpu.h"

void output_define(Buffer *defines, const Frame *frame, Storage storage) {
    shader_define(defines, "LINEAR_TARGET", storage.linear);
    shader_define(defines, "TONEMAP_REINHARD", frame->image.tonemap == TONEMAP_REINHARD);
    shader_define(defines, "TONEMAP_ACES", frame->image.tonemap == TONEMAP_ACES);
    shader_define(defines, "TONEMAP_NEUTRAL", frame->image.tonemap == TONEMAP_NEUTRAL);
    shader_define(defines, "GAMMA_POWER", frame->image.gamma > 0);
}

void scene_define(Buffer *defines, const Frame *frame, Storage storage) {
    output_define(defines, frame, storage);
    shader_define(defines, "MULTISAMPLED", storage.multisamples > 0);
    shader_define(defines, "PERSPECTIVE", frame->camera.view.perspective);
    if (frame->fog.enabled) {
        buffer_printf(defines, "#define FOG %d\n", (int)frame->fog.mode);
    }
}

void samples_define(Buffer *defines, Storage storage) {
    shader_define(defines, "MULTISAMPLED", storage.multisamples > 0);
    buffer_printf(defines, "#define SAMPLES %d\n#define FACTOR %d\n",
                  storage.multisamples ? storage.multisamples : storage.factor * storage.factor,
                  storage.factor);
}
