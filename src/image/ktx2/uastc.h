// Decodes UASTC (Khronos Data Format Specification 1.4, "Universal ASTC Compressed Texture
// Images").
#pragma once

#include "image/image.h"
#include "image/ktx2/span.h"

enum { UASTC_BLOCK_SIZE = 16 }; // bytes

// Fills the pixels of `image`. `blocks` holds as many blocks as cover it.
bool uastc_decode(Image *image, Span blocks, Error *error);
