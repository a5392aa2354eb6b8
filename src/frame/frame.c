#include "frame/frame.h"

#include "image/srgb.h"

void frame_destroy(Frame *frame) {
    Frame *sample = frame->samples.frame;
    if (sample) {
        frame_destroy(sample);
        free(sample);
    }
    scene_state_destroy(&frame->state);
    free(frame->materials.items);
    free(frame->lights.items);
    free(frame->shadow_maps.items);
    free(frame->casters.items);
    free(frame->batches.items);
    free(frame->instances.items);
    free(frame->ranges.items);
    free(frame->quads.items);
    free(frame->generated_indices.items);
    *frame = (Frame){0};
}

vec3s frame_background(const Frame *frame) {
    const Background *background = &frame->image.background;
    vec3s color = glms_vec3_clamp(background->color, 0, 1);
    for (int i = 0; i < 3 && frame->image.gamma > 0 && background->notation > 0; i++) {
        const float as_written = powf(srgb_from_linear(color.raw[i]), frame->image.gamma);
        color.raw[i] = glm_lerp(color.raw[i], as_written, background->notation);
    }
    return color;
}
