// Decodes level 0 of a KTX2 file to an upright picture with straight alpha.
#include "image/decoders.h"
#include "image/ktx2/block.h"
#include "image/ktx2/etc1s.h"
#include "image/ktx2/supercompression.h"
#include "image/ktx2/uastc.h"
#include "image/srgb.h"

#include <inttypes.h>
#include <stdlib.h>

bool ktx2_matches(const uint8_t *bytes, size_t size) {
    // Version 1 matches too, so that its error can name it.
    return size >= 5 && memcmp(bytes, "\xabKTX ", 5) == 0;
}

Dimensions ktx2_measure(FILE *file) {
    uint8_t header[KTX2_HEIGHT + 4];
    Dimensions size = {0};
    if (fread(header, sizeof header, 1, file) == 1 && header[5] == '2') {
        ktx2_read_size((Span){header, sizeof header}, &size.width, &size.height);
    }
    return size;
}

static void copy_plain(Image *image, Span texels, size_t texel_size) {
    if (texel_size == 4) {
        memcpy(image->pixels, texels.bytes, texels.size);
        return;
    }
    uint8_t *out = image->pixels;
    for (size_t at = 0; at < texels.size; at += texel_size) {
        for (size_t c = 0; c < 4; c++) {
            *out++ = c < texel_size ? texels.bytes[at + c] : 0;
        }
    }
}

// For UASTC and the plain formats, whose size follows from the picture's.
static bool decode_fixed_size(Image *image, const Ktx2File *file, Error *error) {
    const size_t size =
        file->encoding == KTX2_UASTC
            ? blocks_along(file->width) * blocks_along(file->height) * UASTC_BLOCK_SIZE
            : (size_t)file->width * (size_t)file->height * file->texel_size;
    const bool compressed = file->scheme != KTX2_UNCOMPRESSED;
    const uint64_t stated = compressed ? file->inflated_size : file->level.size;
    if (stated != size) {
        return FAIL(error, STATUS_INPUT,
                    "broken KTX2: level 0 has %" PRIu64 " bytes, but %dx%d pixels need %zu", stated,
                    file->width, file->height, size);
    }
    uint8_t *inflated = compressed ? malloc(size) : NULL;
    if (compressed && !inflated) {
        return FAIL_MEMORY(error);
    }
    const Span data = compressed ? (Span){inflated, size} : file->level;
    bool ok = (!compressed || ktx2_inflate(file, inflated, size, error)) &&
              image_create(image, file->width, file->height, error);
    if (ok && file->encoding == KTX2_UASTC) {
        ok = uastc_decode(image, data, error);
    } else if (ok) {
        copy_plain(image, data, file->texel_size);
    }
    free(inflated);
    return ok;
}

static void swizzle(Image *image, const char *letters) {
    static const char SOURCES[] = "rgba01";
    uint8_t *const end = image->pixels + image_size_in_bytes(image);
    if (strcmp(letters, "rgba") == 0) {
        return;
    }
    // This is the layout of most UASTC files, so it has a faster loop.
    if (strcmp(letters, "rgb1") == 0) {
        for (uint8_t *pixel = image->pixels; pixel < end; pixel += 4) {
            pixel[3] = 255;
        }
        return;
    }
    size_t from[4];
    for (int c = 0; c < 4; c++) {
        from[c] = (size_t)(strchr(SOURCES, letters[c]) - SOURCES);
    }
    for (uint8_t *pixel = image->pixels; pixel < end; pixel += 4) {
        const uint8_t sources[] = {pixel[0], pixel[1], pixel[2], pixel[3], 0, 255};
        for (int c = 0; c < 4; c++) {
            pixel[c] = sources[from[c]];
        }
    }
}

// The colours were multiplied in linear light, which is where they would be blended.
static void unpremultiply(Image *image, bool srgb) {
    uint8_t *const end = image->pixels + image_size_in_bytes(image);
    for (uint8_t *pixel = image->pixels; pixel < end; pixel += 4) {
        for (int c = 0; c < 3 && pixel[3] > 0 && pixel[3] < 255; c++) {
            const float stored = (float)pixel[c] / 255;
            const float value =
                fminf((srgb ? srgb_to_linear(stored) : stored) * 255 / (float)pixel[3], 1);
            pixel[c] = (uint8_t)lrintf((srgb ? srgb_from_linear(value) : value) * 255);
        }
    }
}

static void flip(Image *image, bool across, bool down) {
    for (int y = 0; y < image->height; y++) {
        for (int x = 0; x < image->width; x++) {
            uint8_t *here = image_pixel(image, x, y);
            uint8_t *there = image_pixel(image, across ? image->width - 1 - x : x,
                                         down ? image->height - 1 - y : y);
            if (here < there) {
                uint8_t pixel[4];
                memcpy(pixel, here, 4);
                memcpy(here, there, 4);
                memcpy(there, pixel, 4);
            }
        }
    }
}

bool ktx2_decode(Image *image, const uint8_t *bytes, size_t size, Error *error) {
    Ktx2File file;
    if (!ktx2_open(&file, (Span){bytes, size}, error) ||
        !(file.encoding == KTX2_ETC1S ? etc1s_decode : decode_fixed_size)(image, &file, error)) {
        return false;
    }
    // Unless the file says otherwise, a lone channel is grey, as it is in the other formats.
    const bool swizzled = file.swizzle[0] && strcmp(file.swizzle, "rgba") != 0;
    swizzle(image, !swizzled && strcmp(file.layout, "r001") == 0 ? "rrr1" : file.layout);
    if (file.premultiplied) {
        unpremultiply(image, file.srgb);
    }
    if (swizzled) {
        swizzle(image, file.swizzle);
    }
    if (file.right_to_left || file.bottom_up) {
        flip(image, file.right_to_left, file.bottom_up);
    }
    image->lacks_blue = !swizzled && file.layout[1] != '0' && file.layout[2] == '0';
    return true;
}
