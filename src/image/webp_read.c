#include "image/decoders.h"

#include <string.h>
#include <webp/decode.h>

bool webp_matches(const uint8_t *bytes, size_t size) {
    return size >= 12 && memcmp(bytes, "RIFF", 4) == 0 && memcmp(bytes + 8, "WEBP", 4) == 0;
}

static bool check(VP8StatusCode status, Error *error) {
    switch (status) {
    case VP8_STATUS_OK:
        return true;
    case VP8_STATUS_OUT_OF_MEMORY:
        return FAIL_MEMORY(error);
    case VP8_STATUS_NOT_ENOUGH_DATA:
        return FAIL(error, STATUS_INPUT, "broken WebP: the file is cut short");
    default:
        return FAIL(error, STATUS_INPUT, "broken WebP: the data is invalid");
    }
}

bool webp_decode(Image *image, const uint8_t *bytes, size_t size, Error *error) {
    WebPDecoderConfig config;
    if (!WebPInitDecoderConfig(&config)) {
        return FAIL(error, STATUS_INPUT, "libwebp is not the version that gnomon was built for");
    }
    if (!check(WebPGetFeatures(bytes, size, &config.input), error)) {
        return false;
    }
    if (config.input.has_animation) {
        return FAIL(error, STATUS_INPUT, "an animated WebP; save one frame of it");
    }
    if (!image_create(image, config.input.width, config.input.height, error)) {
        return false;
    }
    config.output.colorspace = MODE_RGBA;
    config.output.is_external_memory = 1;
    config.output.u.RGBA =
        (WebPRGBABuffer){image->pixels, image->width * 4, image_size_in_bytes(image)};
    return check(WebPDecode(bytes, size, &config), error);
}

Dimensions webp_measure(FILE *file) {
    uint8_t header[64];
    Dimensions size = {0};
    const size_t got = fread(header, 1, sizeof header, file);
    return WebPGetInfo(header, got, &size.width, &size.height) ? size : (Dimensions){0};
}
