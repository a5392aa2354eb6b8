// Tests the fast PNG decoder on files that libpng writes.
#include "base/array.h"
#include "base/buffer.h"
#include "base/math/random.h"
#include "image/decoders.h"
#include "support/check.h"

#include <png.h>

static void collect(png_structp png, png_bytep bytes, size_t size) {
    buffer_append(png_get_io_ptr(png), bytes, size);
}

typedef struct {
    int width, height, channels, filters;
    size_t chunk_size;
    bool color_key;
} PngSpec;

// Pictures of even width use only four values, so that ties occur in the Paeth predictor.
static uint8_t value_at(const PngSpec *spec, size_t x, size_t y, size_t channel) {
    return (uint8_t)(random_bits(y * 4 + channel, x) & (spec->width % 2 ? 255 : 3));
}

static Buffer write_png(const PngSpec *spec) {
    Buffer file = {0};
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(png, &file, collect, NULL);
    png_set_IHDR(png, info, spec->width, spec->height, 8,
                 spec->channels == 3 ? PNG_COLOR_TYPE_RGB : PNG_COLOR_TYPE_RGBA, 0, 0, 0);
    png_set_gAMA(png, info, 1);
    if (spec->color_key) {
        png_set_tRNS(png, info, NULL, 0, &(png_color_16){0});
    }
    png_set_filter(png, 0, spec->filters);
    png_set_compression_level(png, 1);
    png_set_compression_buffer_size(png, spec->chunk_size);
    png_write_info(png, info);
    uint8_t row[4096];
    for (int y = 0; y < spec->height; y++) {
        for (int i = 0; i < spec->width * spec->channels; i++) {
            row[i] = value_at(spec, i / spec->channels, y, i % spec->channels);
        }
        png_write_row(png, row);
    }
    png_write_end(png, NULL);
    png_destroy_write_struct(&png, &info);
    return file;
}

static void assert_reads_back(PngSpec spec) {
    Buffer file = write_png(&spec);
    Image image = {0};
    REQUIRE(png_decode_fast(&image, (uint8_t *)file.data, file.size),
            "%d wide, filters %x: not read", spec.width, spec.filters);
    for (int i = 0; i < spec.width * spec.height * 4; i++) {
        const int expected = i % 4 < spec.channels
                                 ? value_at(&spec, i / 4 % spec.width, i / 4 / spec.width, i % 4)
                                 : 255;
        REQUIRE(image.pixels[i] == expected, "%d wide, filters %x: byte %d", spec.width,
                spec.filters, i);
    }
    image_destroy(&image);
    buffer_free(&file);
}

TEST(every_filter_is_decoded_at_any_chunk_size) {
    const int filters[] = {PNG_FILTER_NONE, PNG_FILTER_SUB, PNG_FILTER_UP, PNG_FILTER_AVG,
                           PNG_FILTER_PAETH};
    for (int channels = 3; channels <= 4; channels++) {
        for (size_t i = 0; i < COUNT_OF(filters); i++) {
            assert_reads_back((PngSpec){1, 1, channels, filters[i], 8192});
            assert_reads_back((PngSpec){33, 20, channels, filters[i], 7});
            assert_reads_back((PngSpec){40, 30, channels, filters[i], 100});
        }
        assert_reads_back((PngSpec){1001, 200, channels, PNG_ALL_FILTERS, 8192}); // several strips
    }
}

TEST(color_keys_and_corrupt_files_are_left_to_libpng) {
    Image image = {0};
    Buffer file = write_png(&(PngSpec){4, 4, 3, PNG_FILTER_UP, 8192, .color_key = true});
    assert_false(png_decode_fast(&image, (uint8_t *)file.data, file.size));
    buffer_free(&file);
    file = write_png(&(PngSpec){5, 5, 4, PNG_ALL_FILTERS, 40});
    uint8_t *bytes = (uint8_t *)file.data;
    for (size_t at = 0; at < file.size; at++) {
        assert_false(png_decode_fast(&image, bytes, at));
        bytes[at] ^= 16;
        assert_false(png_decode_fast(&image, bytes, file.size));
        bytes[at] ^= 16;
        assert_null(image.pixels);
    }
    buffer_free(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_filter_is_decoded_at_any_chunk_size),
        cmocka_unit_test(color_keys_and_corrupt_files_are_left_to_libpng),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
