#include "gpu/clear.h"

#include "image/srgb.h"

static vec4s clear_color(const Frame *frame, Storage storage) {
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
    return color;
}

void clear_whole(const Frame *frame, Storage storage) {
    const vec4s color = clear_color(frame, storage);
    gl.DepthMask(GL_TRUE);
    gl.ClearColor(color.x, color.y, color.z, color.w);
    gl.Clear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

// A `value` of NULL stands for zeros. llvmpipe would draw a scissored clear as triangles.
static void clear_boxes(GLuint texture, GLenum format, const float *value, const Coverage *coverage,
                        int factor) {
    for (int i = 0; i < coverage->count; i++) {
        const PixelBox *box = &coverage->boxes[i];
        gl.ClearTexSubImage(texture, 0, box->x * factor, box->y * factor, 0, box->width * factor,
                            box->height * factor, 1, format, GL_FLOAT, value);
    }
}

void clear_scene(const Gpu *gpu, const Frame *frame, Storage storage, const Coverage *coverage) {
    // FXAA, readback and the horizon look outside the coverage; resolving does not.
    const bool unread = (storage.multisamples || storage.factor > 1) && !frame->depths_first;
    // A GPU clears all at once. llvmpipe clears all on every core, and parts on one.
    if (unread && gl.is_llvmpipe && gl.ClearTexSubImage && coverage_share(coverage, frame) < 0.5) {
        const vec4s color = clear_color(frame, storage);
        clear_boxes(gpu->scene.color, GL_RGBA, color.raw, coverage, storage.factor);
        clear_boxes(gpu->scene.depth, GL_DEPTH_COMPONENT, NULL, coverage, storage.factor);
    } else {
        clear_whole(frame, storage);
    }
}
