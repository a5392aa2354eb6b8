#include "gpu/device/gl.h"

#include "gpu/device/egl.h"

#include <stdlib.h>
#include <string.h>

Gl gl;

static int integer(GLenum name) {
    GLint value = 0;
    gl.GetIntegerv(name, &value);
    return value;
}

static int least(GLenum a, GLenum b) {
    return integer(a) < integer(b) ? integer(a) : integer(b);
}

static bool has_extension(const char *name) {
    for (int i = integer(GL_NUM_EXTENSIONS); i-- > 0;) {
        if (strcmp((const char *)gl.GetStringi(GL_EXTENSIONS, (GLuint)i), name) == 0) {
            return true;
        }
    }
    return false;
}

// Up to Mesa 22, llvmpipe reads each number of a uniform once for every pixel in hand.
static bool has_slow_uniforms(void) {
    static const char name[] = "Mesa ";
    const char *mesa = strstr((const char *)gl.GetString(GL_VERSION), name);
    return gl.is_llvmpipe && mesa && strtol(mesa + strlen(name), NULL, 10) <= 22;
}

bool gl_load(Error *error) {
    const char *missing = NULL;
#define LOAD(name)                                                                                 \
    gl.name = (__typeof__(gl.name))egl.GetProcAddress("gl" #name);                                 \
    missing = gl.name ? missing : "gl" #name;
    GL_FUNCTIONS(LOAD)
    if (missing) {
        return FAIL(error, STATUS_GL, "the driver has no %s", missing);
    }
    gl.ClipControl = has_extension("GL_ARB_clip_control")
                         ? (PFNGLCLIPCONTROLPROC)egl.GetProcAddress("glClipControl")
                         : NULL;
    gl.ClearTexSubImage = has_extension("GL_ARB_clear_texture")
                              ? (PFNGLCLEARTEXSUBIMAGEPROC)egl.GetProcAddress("glClearTexSubImage")
                              : NULL;
    gl.has_gather = has_extension("GL_ARB_texture_gather");
    gl.has_anisotropy = has_extension("GL_EXT_texture_filter_anisotropic");
    gl.is_llvmpipe = strstr((const char *)gl.GetString(GL_RENDERER), "llvmpipe") != NULL;
    gl.has_slow_uniforms = has_slow_uniforms();
    gl.max_size = least(GL_MAX_TEXTURE_SIZE, GL_MAX_RENDERBUFFER_SIZE);
    gl.max_layers = integer(GL_MAX_ARRAY_TEXTURE_LAYERS);
    gl.max_samples = least(GL_MAX_COLOR_TEXTURE_SAMPLES, GL_MAX_DEPTH_TEXTURE_SAMPLES);
    return true;
}

bool gl_check(const char *doing, Error *error) {
    const GLenum code = gl.GetError();
    // GL may hold several; a lost context would report them for ever.
    for (int i = 0; code != GL_NO_ERROR && i < 8; i++) {
        gl.GetError();
    }
    if (code == GL_OUT_OF_MEMORY) {
        return FAIL(error, STATUS_GL, "GL ran out of memory while %s; try a smaller size", doing);
    }
    return code == GL_NO_ERROR || FAIL(error, STATUS_GL, "GL error 0x%04x while %s", code, doing);
}

void gl_switch(GLenum capability, bool on) {
    (on ? gl.Enable : gl.Disable)(capability);
}
