#include "image/image.h"

#include <stdlib.h>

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
