// Encodes JPEGs.
#pragma once

#include "base/buffer.h"
#include "image/image.h"

// Appends the file's bytes. `quality` is from 1 to 100; from 90 up, colour keeps its full
// resolution. A JPEG has no alpha, so the picture is laid over white. `comment` may be NULL.
bool jpeg_encode(const Image *image, int quality, const char *comment, Buffer *jpeg, Error *error);
