// A framebuffer and the textures that it draws into.
#pragma once

#include "gpu/device/gl.h"

typedef struct {
    int width, height;
    int samples;  // 0 for a plain one
    GLenum color; // the internal format, or 0 for none
    int depth;    // whether it has a depth buffer
} TargetFormat;

// A zeroed one is empty.
typedef struct {
    TargetFormat format;
    GLuint framebuffer, color, depth;
} Target;

// Binds the target, and sets the viewport to all of it. A change of format makes it anew, with
// undefined contents. `purpose` names it in errors.
bool target_bind(Target *target, TargetFormat format, const char *purpose, Error *error);

// Binds the target, with another texture of its size and samples, or 0, in place of one of its own.
void target_attach(const Target *target, GLenum attachment, GLuint texture);

// Binds its colour texture, or else its depth texture, to a unit.
void target_sample(const Target *target, GLuint unit);
void target_sample_depth(const Target *target, GLuint unit);

// Makes a texture with no mipmaps, clamped at its edges, and leaves it bound to be given storage.
GLuint target_create_texture(GLenum kind, GLint filter);

void target_destroy(Target *target);
