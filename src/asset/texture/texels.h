// What a picture's pixels mean to a texture.
#pragma once

#include "asset/texture/texture.h"

// Turns a picture, in place, into texels for the use that was requested.
bool texels_convert(Image *image, const TextureRequest *request, Error *error);

// Which byte of a converted texel stands for opacity.
static inline int texels_opacity_channel(TextureUse use) {
    return use == TEXTURE_SCALAR ? 0 : 3;
}

TextureCoverage texels_coverage(const Image *image, TextureUse use);
