// The formats behind image_decode. Each fills an empty image, which the caller destroys even after
// a failure. Errors give the cause only.
#pragma once

#include "image/image.h"

bool png_decode(Image *image, const uint8_t *bytes, size_t size, Error *error);
bool png_decode_deep(Image *image, const uint8_t *bytes, size_t size, Error *error);
bool jpeg_decode(Image *image, const uint8_t *bytes, size_t size, Error *error);
