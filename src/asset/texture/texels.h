// Converts a picture's pixels to texels, and classifies their alpha coverage.
#pragma once

#include "asset/texture/texture.h"

// Converts a picture, in place, to texels for the requested use.
bool texels_convert(Image *image, const TextureRequest *request, Error *error);

// Returns the index of the byte that holds opacity in a converted texel.
static inline int texels_opacity_channel(TextureUse use) {
    return use == TEXTURE_SCALAR ? 0 : 3;
}

TextureCoverage texels_coverage(const Image *image, TextureUse use);
