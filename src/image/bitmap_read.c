// Decodes BMP and TGA with stb_image. The library is compiled into this file, so that its other
// decoders are not reachable.
#include "image/decoders.h"

#include <stdlib.h>
#include <string.h>

#ifndef __clang_analyzer__ // the analyser would report on the library's code
#define STB_IMAGE_STATIC
#define STB_IMAGE_IMPLEMENTATION
#endif
#define STBI_ONLY_BMP
#define STBI_ONLY_TGA
#define STBI_NO_STDIO
#define STBI_NO_LINEAR
#define STBI_FAILURE_USERMSG
#pragma GCC diagnostic ignored "-Wunused-function" // it declares the decoders that are left out
#include <stb/stb_image.h>

// A run-length packet in a TGA takes at least two bytes and encodes at most 128 pixels.
enum { MAX_PIXELS_PER_BYTE = 64 };

// stb_image reads zeros past the end of a file instead of failing, so the read callbacks detect
// truncation.
typedef struct {
    const uint8_t *bytes;
    size_t size, at;
    // Stb_image's read-ahead buffer, which it reads into first. A partial read into this buffer
    // does not mean that the file is truncated.
    const char *lookahead;
    bool truncated;
} Source;

static void skip_bytes(void *context, int count) {
    Source *source = context;
    const size_t left = source->size - source->at;
    source->at += (size_t)count < left ? (size_t)count : left;
}

static int read_bytes(void *context, char *into, int count) {
    Source *source = context;
    const size_t start = source->at;
    skip_bytes(source, count);
    const int got = (int)(source->at - start);
    memcpy(into, source->bytes + start, (size_t)got);
    source->lookahead = source->lookahead ? source->lookahead : into;
    source->truncated |= got < (into == source->lookahead ? 1 : count);
    return got;
}

static int at_end(void *context) {
    const Source *source = context;
    return source->at == source->size;
}

bool bmp_matches(const uint8_t *bytes, size_t size) {
    return size >= 2 && memcmp(bytes, "BM", 2) == 0;
}

// TGA has no signature, so this checks that the header's image type and bit depth are valid.
bool tga_matches(const uint8_t *bytes, size_t size) {
    if (size < 18) {
        return false;
    }
    const int kind = bytes[2] & ~8; // without the run-length encoding bit
    const int depth = bytes[16];
    return kind >= 1 && kind <= 3 && bytes[1] == (kind == 1) &&
           (depth == 8 || depth == 15 || depth == 16 || depth == 24 || depth == 32);
}

// Makes the image opaque if alpha is zero everywhere, because many writers leave an unused fourth
// channel at zero.
static void drop_unused_alpha(Image *image) {
    const size_t size = image_size_in_bytes(image);
    for (size_t i = 3; i < size; i += 4) {
        if (image->pixels[i] != 0) {
            return;
        }
    }
    for (size_t i = 3; i < size; i += 4) {
        image->pixels[i] = 255;
    }
}

static const stbi_io_callbacks CALLBACKS = {read_bytes, skip_bytes, at_end};

static bool read_header(Source *source, Dimensions *size) {
    if (!stbi_info_from_callbacks(&CALLBACKS, source, &size->width, &size->height, NULL) ||
        source->truncated) {
        return false;
    }
    // A BMP whose top row comes first has a negative height.
    size->height = size->height < 0 && size->height >= -INT32_MAX ? -size->height : size->height;
    return true;
}

Dimensions bitmap_measure(FILE *file) {
    uint8_t header[256];
    Source source = {header, fread(header, 1, sizeof header, file)};
    Dimensions size = {0};
    return read_header(&source, &size) ? size : (Dimensions){0};
}

bool bitmap_decode(Image *image, const uint8_t *bytes, size_t size, Error *error) {
    const char *format = bmp_matches(bytes, size) ? "BMP" : "TGA";
    Source source = {bytes, size};
    Dimensions header = {0};
    const char *cause = "the header is invalid, or of a kind that is not read";
    if (read_header(&source, &header)) {
        if (!image_check_size(header.width, header.height, error)) {
            return false;
        }
        const bool too_few =
            (size_t)header.width * (size_t)header.height / MAX_PIXELS_PER_BYTE > size;
        source = (Source){bytes, size, .truncated = too_few};
        if (!too_few) {
            image->pixels = stbi_load_from_callbacks(&CALLBACKS, &source, &image->width,
                                                     &image->height, NULL, 4);
            cause = stbi_failure_reason() ? stbi_failure_reason() : cause;
        }
    }
    if (!image->pixels || source.truncated) {
        return FAIL(error, STATUS_INPUT, "broken %s: %s", format,
                    source.truncated ? "the file is cut short" : cause);
    }
    drop_unused_alpha(image);
    return true;
}
