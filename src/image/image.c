#include "image/image.h"

#include "base/array.h"
#include "base/file.h"
#include "image/decoders.h"

#include <string.h>

static const struct {
    const char *signature;
    bool (*decode)(Image *image, const uint8_t *bytes, size_t size, Error *error);
} FORMATS[] = {
    {"\x89PNG", png_decode},
    {"\xff\xd8\xff", jpeg_decode},
};

bool image_create(Image *image, int width, int height, Error *error) {
    *image = (Image){0};
    if (width < 1 || height < 1 || width > IMAGE_MAX_SIDE || height > IMAGE_MAX_SIDE) {
        return FAIL(error, STATUS_INPUT, "a picture of %dx%d is outside the limits of 1x1 to %dx%d",
                    width, height, IMAGE_MAX_SIDE, IMAGE_MAX_SIDE);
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
    *image = (Image){0};
}

bool image_decode(Image *image, const void *bytes, size_t size, const char *name, Error *error) {
    *image = (Image){0};
    for (size_t i = 0; i < COUNT_OF(FORMATS); i++) {
        const size_t length = strlen(FORMATS[i].signature);
        if (size < length || memcmp(bytes, FORMATS[i].signature, length) != 0) {
            continue;
        }
        if (FORMATS[i].decode(image, bytes, size, error)) {
            return true;
        }
        image_destroy(image);
        error_prefix(error, "%s", name);
        return false;
    }
    return FAIL(error, STATUS_INPUT, "%s: %s", name,
                size ? "not a PNG or JPEG picture" : "the file is empty");
}

bool image_load(Image *image, const char *path, Error *error) {
    *image = (Image){0};
    Buffer file = {0};
    const bool ok =
        file_read(path, &file, error) && image_decode(image, file.data, file.size, path, error);
    buffer_free(&file);
    return ok;
}
