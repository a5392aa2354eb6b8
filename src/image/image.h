// Pictures in memory, and reading them from files.
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

// Of any picture that is read or rendered.
enum { IMAGE_MAX_SIDE = 60000, IMAGE_MAX_PIXELS = 500000000 };

// 8-bit RGBA with straight alpha, the top row first, no gaps between rows. A zeroed one is empty.
typedef struct {
    int width, height;
    uint8_t *pixels; // owned
    uint16_t *deep;  // owned; the same at 16 bits where there are so many, otherwise NULL
} Image;

// The pixels start undefined. Sizes beyond the limits are refused.
bool image_create(Image *image, int width, int height, Error *error);
void image_destroy(Image *image);

static inline size_t image_size_in_bytes(const Image *image) {
    return (size_t)image->width * (size_t)image->height * 4;
}

static inline uint8_t *image_pixel(const Image *image, int x, int y) {
    return image->pixels + ((size_t)y * (size_t)image->width + (size_t)x) * 4;
}

// Decodes a PNG, JPEG, WebP, BMP or TGA, told apart by content. Values are taken as stored: gamma
// and colour profiles are not applied. Errors start with `name`.
bool image_decode(Image *image, const void *bytes, size_t size, const char *name, Error *error);
bool image_load(Image *image, const char *path, Error *error);

// What image_size_in_bytes would be after decoding, from the header alone. 0 for a picture that
// cannot be read or is outside the limits, which decoding will explain.
size_t image_measure(const void *bytes, size_t size);
size_t image_measure_file(const char *path);

// image_load that also fills `deep` if the file has 16 bits a channel.
bool image_load_16(Image *image, const char *path, Error *error);
