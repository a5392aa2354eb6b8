#include "image/decoders.h"

#include <png.h>
#include <string.h>

typedef struct {
    const uint8_t *next;
    size_t left;
} Source;

static void read_bytes(png_structp png, png_bytep out, size_t size) {
    Source *source = png_get_io_ptr(png);
    if (size > source->left) {
        png_error(png, "the file is cut short");
    }
    memcpy(out, source->next, size);
    source->next += size;
    source->left -= size;
}

static void on_error(png_structp png, png_const_charp message) {
    error_set(png_get_error_ptr(png), STATUS_INPUT, "broken PNG: %s", message);
    png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
    (void)png, (void)message;
}

static bool read_pixels(png_structp png, png_infop info, Image *image, Error *error) {
    // image_create has the tighter limit, and the better message.
    png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
    // Skips text, profiles and every other chunk that the pixels do not depend on.
    png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
    png_read_info(png, info);
    if (!image_create(image, (int)png_get_image_width(png, info),
                      (int)png_get_image_height(png, info), error)) {
        return false;
    }
    png_set_expand(png);
    png_set_scale_16(png);
    png_set_gray_to_rgb(png);
    png_set_add_alpha(png, 0xffff, PNG_FILLER_AFTER);
    const int passes = png_set_interlace_handling(png);
    png_read_update_info(png, info);
    for (int pass = 0; pass < passes; pass++) {
        for (int y = 0; y < image->height; y++) {
            png_read_row(png, image_pixel(image, 0, y), NULL);
        }
    }
    png_read_end(png, NULL);
    return true;
}

// On its own, so that the jump crosses no variable that is still needed.
static bool try_read_pixels(png_structp png, png_infop info, Image *image, Error *error) {
    if (setjmp(png_jmpbuf(png))) {
        return false;
    }
    return read_pixels(png, info, image, error);
}

bool png_decode(Image *image, const uint8_t *bytes, size_t size, Error *error) {
    png_structp png = png_create_read_struct(PNG_LIBPNG_VER_STRING, error, on_error, on_warning);
    png_infop info = png_create_info_struct(png);
    Source source = {bytes, size};
    png_set_read_fn(png, &source, read_bytes);
    const bool ok = info ? try_read_pixels(png, info, image, error) : FAIL_MEMORY(error);
    png_destroy_read_struct(&png, &info, NULL);
    return ok;
}
