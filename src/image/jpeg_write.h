// Encodes JPEGs.
#pragma once

#include "base/buffer.h"
#include "image/image.h"

// Appends a JPEG file to `jpeg`. `quality` is from 1 to 100, and 90 or more disables chroma
// subsampling. JPEG has no alpha, so the picture is composited over white. `comment` may be NULL.
bool jpeg_encode(const Image *image, int quality, const char *comment, Buffer *jpeg, Error *error);
