// Pictures in memory, and reading them from files.
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

// The size limits, in pixels, for any picture that is read or rendered.
enum { IMAGE_MAX_SIDE = 60000, IMAGE_MAX_PIXELS = 500000000 };

// 8-bit RGBA with straight alpha, with the top row first and no padding between rows. A zeroed
// Image is empty.
typedef struct {
    int width, height;
    uint8_t *pixels; // owned
    uint16_t *deep;  // owned; the pixels at 16 bits per channel, or NULL for an 8-bit image
    bool lacks_blue; // The file has only red and green, as some normal maps do.
} Image;

// The pixels start undefined. Sizes beyond the limits are refused.
bool image_create(Image *image, int width, int height, Error *error);
void image_destroy(Image *image);

// Checks a size against the limits as image_create does, for decoders whose library allocates the
// pixels.
bool image_check_size(int width, int height, Error *error);

static inline size_t image_size_in_bytes(const Image *image) {
    return (size_t)image->width * (size_t)image->height * 4;
}

static inline uint8_t *image_pixel(const Image *image, int x, int y) {
    return image->pixels + ((size_t)y * (size_t)image->width + (size_t)x) * 4;
}

// Decodes a PNG, JPEG, WebP, AVIF, BMP, TGA, TIFF or KTX2, detecting the format from the content.
// Values are used as stored: gamma and colour profiles are not applied. Errors start with `name`.
bool image_decode(Image *image, const void *bytes, size_t size, const char *name, Error *error);
bool image_load(Image *image, const char *path, Error *error);

// These read only the header, and return what image_size_in_bytes would be after decoding. They
// return 0 if the picture is unreadable or outside the limits, and leave the error to decoding.
size_t image_measure(const void *bytes, size_t size);
size_t image_measure_file(const char *path);

// Like image_load, but also fills `deep` if the file has 16 bits per channel.
bool image_load_16(Image *image, const char *path, Error *error);
