#include "gpu/passes/clear.h"

#include "image/srgb.h"

static vec4s clear_color(const Frame *frame, SampleFormat samples) {
    vec4s color = glms_vec4_zero();
    if (!samples.linear && !frame_is_transparent(frame)) {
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

void clear_whole(const Frame *frame, SampleFormat samples) {
    const vec4s color = clear_color(frame, samples);
    gl.DepthMask(GL_TRUE);
    gl.ClearColor(color.x, color.y, color.z, color.w);
    gl.Clear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
}

// A `value` of NULL stands for zeros. llvmpipe would draw a scissored clear as triangles.
static void clear_boxes(GLuint texture, GLenum format, const float *value, const DirtyRects *dirty,
                        int factor) {
    for (int i = 0; i < dirty->count; i++) {
        const PixelBox *box = &dirty->boxes[i];
        gl.ClearTexSubImage(texture, 0, box->x * factor, box->y * factor, 0, box->width * factor,
                            box->height * factor, 1, format, GL_FLOAT, value);
    }
}

void clear_scene(const Gpu *gpu, const Frame *frame, SampleFormat samples,
                 const DirtyRects *dirty) {
    // FXAA, readback and the horizon look outside the coverage; resolving does not.
    const bool unread = (samples.multisamples || samples.factor > 1) && !frame->depth_prepass;
    // A GPU clears all at once. llvmpipe clears all on every core, and parts on one.
    if (unread && gl.is_llvmpipe && gl.ClearTexSubImage && dirty_rects_share(dirty, frame) < 0.5) {
        const vec4s color = clear_color(frame, samples);
        clear_boxes(gpu->scene.color, GL_RGBA, color.raw, dirty, samples.factor);
        clear_boxes(gpu->scene.depth, GL_DEPTH_COMPONENT, NULL, dirty, samples.factor);
    } else {
        clear_whole(frame, samples);
    }
}
