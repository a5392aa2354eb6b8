// The pixels that a Tolerance ignores. Metrics that read a pixel's neighbours substitute the
// expected picture in ignored regions, so the actual picture's contents there cannot affect any
// result.
#pragma once

#include "base/buffer.h"
#include "image/image.h"
#include "regression/compare/tolerance.h"

// Sets mask[i] to whether pixel (left + i, y) is ignored, for each i below `count`. Returns whether
// any of those pixels is ignored.
bool ignored_mask(const Tolerance *tolerance, int left, int y, int count, bool *mask);

// Returns the number of pixels in a picture that are not ignored.
size_t count_compared_pixels(const Tolerance *tolerance, const Image *image);

// Appends a comma and the JSON member "ignored".
void ignored_write_json(const Tolerance *tolerance, Buffer *out);
