// Encodes PNGs. The bytes depend only on the image and the options, never on the thread count.
#pragma once

#include "base/buffer.h"
#include "image/image.h"

// A tEXt chunk, written before the pixels.
typedef struct {
    const char *key, *value;
} PngText;

typedef struct {
    bool alpha; // false writes RGB
    // Spend much more time to get the smallest file, such as one that is kept in git. The picture
    // may be stored as grey, with a palette or without alpha, if that is lossless.
    bool small;
    bool deep; // write 16 bits per channel if the image has them; ignored with `small`
    const PngText *texts;
    size_t text_count;
} PngOptions;

// Appends a PNG file to `png`.
bool png_encode(const Image *image, const PngOptions *options, Buffer *png, Error *error);
// Appends a 16-bit greyscale PNG to `png`. Only the texts in `options` are used.
bool png_encode_grey(const uint16_t *values, int width, int height, const PngOptions *options,
                     Buffer *png, Error *error);

bool png_save(const Image *image, const PngOptions *options, const char *path, Error *error);
