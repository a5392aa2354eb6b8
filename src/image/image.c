#include "image/image.h"

#include "base/array.h"
#include "base/file.h"
#include "image/decoders.h"

#include <string.h>

typedef bool Decoder(Image *image, const uint8_t *bytes, size_t size, Error *error);

static bool png_matches(const uint8_t *bytes, size_t size) {
    return size >= 4 && memcmp(bytes, "\x89PNG", 4) == 0;
}

static bool jpeg_matches(const uint8_t *bytes, size_t size) {
    return size >= 3 && memcmp(bytes, "\xff\xd8\xff", 3) == 0;
}

static const struct {
    bool (*matches)(const uint8_t *bytes, size_t size);
    Decoder *decode, *decode_deep;
} FORMATS[] = {
    {png_matches, png_decode, png_decode_deep},  {jpeg_matches, jpeg_decode, jpeg_decode},
    {webp_matches, webp_decode, webp_decode},    {bmp_matches, bitmap_decode, bitmap_decode},
    {tga_matches, bitmap_decode, bitmap_decode},
};

bool image_check_size(int width, int height, Error *error) {
    if (width < 1 || height < 1 || width > IMAGE_MAX_SIDE || height > IMAGE_MAX_SIDE ||
        (long long)width * height > IMAGE_MAX_PIXELS) {
        return FAIL(
            error, STATUS_INPUT,
            "a picture of %dx%d is outside the limits of 1 to %d pixels a side and %d in all",
            width, height, IMAGE_MAX_SIDE, IMAGE_MAX_PIXELS);
    }
    return true;
}

bool image_create(Image *image, int width, int height, Error *error) {
    *image = (Image){0};
    if (!image_check_size(width, height, error)) {
        return false;
    }
    uint8_t *pixels = malloc((size_t)width * (size_t)height * 4);
    if (!pixels) {
        return FAIL_MEMORY(error);
    }
    *image = (Image){width, height, pixels};
    return true;
}

void image_destroy(Image *image) {
    free(image->pixels);
    free(image->deep);
    *image = (Image){0};
}

static bool decode(Image *image, const void *bytes, size_t size, const char *name, bool deep,
                   Error *error) {
    *image = (Image){0};
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        if (!FORMATS[i].matches(bytes, size)) {
            continue;
        }
        if ((deep ? FORMATS[i].decode_deep : FORMATS[i].decode)(image, bytes, size, error)) {
            return true;
        }
        image_destroy(image);
        error_prefix(error, "%s", name);
        return false;
    }
    return FAIL(error, STATUS_INPUT, "%s: %s", name,
                size ? "not a PNG, JPEG, WebP, BMP or TGA picture" : "the file is empty");
}

bool image_decode(Image *image, const void *bytes, size_t size, const char *name, Error *error) {
    return decode(image, bytes, size, name, false, error);
}

static bool load(Image *image, const char *path, bool deep, Error *error) {
    *image = (Image){0};
    Buffer file = {0};
    // Deep pictures are those that the user gives to diff; the others are named by scenes.
    const bool ok = (deep ? file_read : file_read_named)(path, &file, error) &&
                    decode(image, file.data, file.size, path, deep, error);
    buffer_free(&file);
    return ok;
}

bool image_load(Image *image, const char *path, Error *error) {
    return load(image, path, false, error);
}

bool image_load_deep(Image *image, const char *path, Error *error) {
    return load(image, path, true, error);
}
