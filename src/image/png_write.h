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
    // Take far longer for the smallest file, as for one that is kept in git. It may be stored as
    // grey, with a palette or without alpha, where that loses nothing.
    bool small;
    bool deep; // 16 bits a channel, if the image has them; not with `small`
    const PngText *texts;
    size_t text_count;
} PngOptions;

// Appends the file's bytes to `png`.
bool png_encode(const Image *image, const PngOptions *options, Buffer *png, Error *error);
// One 16-bit channel; of the options, only the texts count.
bool png_encode_grey(const uint16_t *values, int width, int height, const PngOptions *options,
                     Buffer *png, Error *error);

bool png_save(const Image *image, const PngOptions *options, const char *path, Error *error);
