// The encoder behind PngOptions.small.
#pragma once

#include "image/png_write.h"

// Appends a PNG file to `png`. Returns false when memory runs out.
bool png_encode_small(const Image *image, const PngOptions *options, Buffer *png);
