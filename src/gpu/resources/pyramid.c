#include "gpu/resources/pyramid.h"

#include "gpu/resources/shader.h"

#include <string.h>

static int side_at(int side, int level) {
    return side >> level > 0 ? side >> level : 1;
}

static void attach_level(const Pyramid *pyramid, int level) {
    const TargetFormat *format = &pyramid->base.format;
    gl.BindFramebuffer(GL_FRAMEBUFFER, pyramid->base.framebuffer);
    gl.FramebufferTexture2D(GL_FRAMEBUFFER, GL_COLOR_ATTACHMENT0, GL_TEXTURE_2D,
                            pyramid->base.color, level);
    gl.Viewport(0, 0, side_at(format->width, level), side_at(format->height, level));
}

static void sample_levels(const Pyramid *pyramid, int first, int last, GLuint unit) {
    target_sample(&pyramid->base, unit);
    gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_BASE_LEVEL, first);
    gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MAX_LEVEL, last);
}

bool pyramid_bind(Pyramid *pyramid, TargetFormat format, const char *purpose, Error *error) {
    if (memcmp(&pyramid->base.format, &format, sizeof format) == 0) {
        attach_level(pyramid, 0);
        return true;
    }
    if (!target_bind(&pyramid->base, format, purpose, error)) {
        return false;
    }
    target_sample(&pyramid->base, UNIT_UPLOAD);
    gl.TexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
    int level = 1;
    for (; (format.width | format.height) >> level; level++) {
        gl.TexImage2D(GL_TEXTURE_2D, level, (GLint)format.color, side_at(format.width, level),
                      side_at(format.height, level), 0, GL_RGBA, GL_FLOAT, NULL);
    }
    pyramid->level_count = level;
    if (!gl_check("making a render target's mipmaps", error)) {
        pyramid_destroy(pyramid);
        return false;
    }
    return true;
}

void pyramid_bind_level(const Pyramid *pyramid, int level, GLuint unit) {
    // Reading a level while another is drawn is defined only if that one is out of the range.
    sample_levels(pyramid, level - 1, level - 1, unit);
    attach_level(pyramid, level);
}

void pyramid_sample(const Pyramid *pyramid, GLuint unit) {
    sample_levels(pyramid, 0, pyramid->level_count - 1, unit);
}

void pyramid_destroy(Pyramid *pyramid) {
    target_destroy(&pyramid->base);
    pyramid->level_count = 0;
}
