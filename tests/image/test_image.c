#include "base/array.h"
#include "base/buffer.h"
#include "image/image.h"
#include "support/check.h"
#include "support/scratch.h"

#include <png.h>
#include <stdio.h>
#include <webp/encode.h>

#include <jpeglib.h>

static void assert_pixel(const Image *image, int x, int y, const int expected[4], int tolerance) {
    for (int c = 0; c < 4; c++) {
        assert_near(image_pixel(image, x, y)[c], expected[c], tolerance);
    }
}

// Frees the file.
static Image decode(Buffer file) {
    Image image;
    Error error;
    assert_ok(image_decode(&image, file.data, file.size, "sample", &error), error);
    buffer_free(&file);
    return image;
}

static void collect(png_structp png, png_bytep bytes, size_t size) {
    buffer_append(png_get_io_ptr(png), bytes, size);
}

// Makes an interlaced PNG of nine equal rows. Palette entry 1, or grey level 1, is transparent.
static Buffer make_png(int width, int depth, int type, const void *row) {
    Buffer file = {0};
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    png_set_write_fn(png, &file, collect, NULL);
    png_set_IHDR(png, info, width, 9, depth, type, PNG_INTERLACE_ADAM7, 0, 0);
    png_set_gAMA(png, info, 1);
    if (type == PNG_COLOR_TYPE_PALETTE) {
        png_set_PLTE(png, info, (png_color[]){{10, 20, 30}, {40, 50, 60}}, 2);
        png_set_tRNS(png, info, (png_byte[]){255, 7}, 2, NULL);
    } else if (type == PNG_COLOR_TYPE_GRAY) {
        png_set_tRNS(png, info, NULL, 0, &(png_color_16){.gray = 1});
    }
    png_write_info(png, info);
    for (int rows = 9 * png_set_interlace_handling(png); rows > 0; rows--) {
        png_write_row(png, row);
    }
    png_write_end(png, NULL);
    png_destroy_write_struct(&png, &info);
    return file;
}

TEST(png_formats_become_rgba) {
    const struct {
        int depth, type;
        uint8_t row[12];
        int left[4], right[4];
    } cases[] = {
        {1, PNG_COLOR_TYPE_PALETTE, {0x40}, {10, 20, 30, 255}, {40, 50, 60, 7}},
        {2, PNG_COLOR_TYPE_GRAY, {0x60}, {85, 85, 85, 0}, {170, 170, 170, 255}},
        {8, PNG_COLOR_TYPE_GA, {1, 2, 3, 4}, {1, 1, 1, 2}, {3, 3, 3, 4}},
        // 0x00ff / 257 rounds to 1 and 0xff00 / 257 to 254; their high bytes are 0 and 255.
        {16,
         PNG_COLOR_TYPE_RGB,
         {0, 0xff, 0xff, 0, 0x80, 0x80},
         {1, 254, 128, 255},
         {0, 0, 0, 255}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Image image = decode(make_png(2, cases[i].depth, cases[i].type, cases[i].row));
        for (int y = 0; y < 9; y++) {
            assert_pixel(&image, 0, y, cases[i].left, 0);
            assert_pixel(&image, 1, y, cases[i].right, 0);
        }
        image_destroy(&image);
    }
}

static Image load_16_bit(Buffer file) {
    write_bytes("deep.png", file.data, file.size);
    buffer_free(&file);
    Image image;
    Error error;
    assert_ok(image_load_16(&image, "deep.png", &error), error);
    return image;
}

TEST(sixteen_bits_are_kept_on_request) {
    const uint8_t row[] = {0, 1, 0xff, 0};
    Image image = load_16_bit(make_png(2, 16, PNG_COLOR_TYPE_GRAY, row));
    Image plain = decode(make_png(2, 16, PNG_COLOR_TYPE_GRAY, row));
    const uint16_t expected[] = {1, 1, 1, 0, 0xff00, 0xff00, 0xff00, 0xffff};
    for (size_t y = 0; y < 9; y++) {
        assert_memory_equal(image.deep + y * 8, expected, sizeof expected);
    }
    assert_memory_equal(image.pixels, plain.pixels, image_size_in_bytes(&plain));
    assert_null(plain.deep);
    image_destroy(&image);
    image_destroy(&plain);

    image = load_16_bit(make_png(2, 8, PNG_COLOR_TYPE_GRAY, row));
    assert_null(image.deep);
    image_destroy(&image);
}

// Makes a JPEG of one solid colour.
static Buffer make_jpeg(int width, J_COLOR_SPACE given, J_COLOR_SPACE stored, bool progressive,
                        const uint8_t *color) {
    struct jpeg_error_mgr errors;
    struct jpeg_compress_struct jpeg = {.err = jpeg_std_error(&errors)};
    jpeg_create_compress(&jpeg);
    unsigned char *bytes = NULL;
    unsigned long size = 0;
    jpeg_mem_dest(&jpeg, &bytes, &size);
    jpeg.image_width = width;
    jpeg.image_height = 9;
    jpeg.input_components = given == JCS_GRAYSCALE ? 1 : given == JCS_RGB ? 3 : 4;
    jpeg.in_color_space = given;
    jpeg_set_defaults(&jpeg);
    jpeg_set_colorspace(&jpeg, stored);
    jpeg_set_quality(&jpeg, 100, TRUE);
    if (progressive) {
        jpeg_simple_progression(&jpeg);
    }
    Buffer row = {0};
    for (int x = 0; x < width; x++) {
        buffer_append(&row, color, jpeg.input_components);
    }
    jpeg_start_compress(&jpeg, TRUE);
    for (int y = 0; y < 9; y++) {
        jpeg_write_scanlines(&jpeg, (JSAMPROW[]){(JSAMPROW)row.data}, 1);
    }
    jpeg_finish_compress(&jpeg);
    jpeg_destroy_compress(&jpeg);
    buffer_free(&row);
    return (Buffer){.data = (char *)bytes, .size = size};
}

static const uint8_t COLOR[] = {200, 100, 50, 102};

TEST(jpeg_formats_become_rgba) {
    const struct {
        J_COLOR_SPACE given, stored;
        int expected[4];
    } cases[] = {
        {JCS_RGB, JCS_YCbCr, {200, 100, 50, 255}},
        {JCS_GRAYSCALE, JCS_GRAYSCALE, {200, 200, 200, 255}},
        {JCS_CMYK, JCS_CMYK, {80, 40, 20, 255}}, // times 102 / 255
        {JCS_CMYK, JCS_YCCK, {80, 40, 20, 255}},
    };
    for (size_t i = 0; i < 2 * COUNT_OF(cases); i++) {
        Image image = decode(make_jpeg(11, cases[i / 2].given, cases[i / 2].stored, i % 2, COLOR));
        assert_int_equal(image.width, 11);
        assert_pixel(&image, 10, 8, cases[i / 2].expected, 2);
        image_destroy(&image);
    }
}

static void assert_refused(const Buffer *file, size_t size, const char *cause) {
    Image image;
    Error error;
    REQUIRE(!image_decode(&image, file->data, size, "sample", &error), "took %zu bytes", size);
    assert_null(image.pixels);
    assert_contains(error.message, "sample: ");
    assert_contains(error.message, cause);
}

TEST(files_truncated_at_any_byte_are_refused) {
    Buffer files[] = {make_png(1, 8, PNG_COLOR_TYPE_RGB, COLOR),
                      make_jpeg(20, JCS_RGB, JCS_YCbCr, false, COLOR),
                      make_jpeg(20, JCS_RGB, JCS_YCbCr, true, COLOR)};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        for (size_t size = 0; size < files[i].size; size++) {
            assert_refused(&files[i], size, size == 0 ? "empty" : size < 4 ? "" : "cut short");
        }
        buffer_free(&files[i]);
    }
}

TEST(oversized_and_unknown_files_are_refused) {
    static const uint8_t row[IMAGE_MAX_SIDE + 1];
    Buffer files[] = {make_png(IMAGE_MAX_SIDE + 1, 8, PNG_COLOR_TYPE_GRAY, row),
                      make_jpeg(IMAGE_MAX_SIDE + 1, JCS_RGB, JCS_YCbCr, false, COLOR)};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_refused(&files[i], files[i].size, "60001x9 is outside the limits");
        files[i].data[0] = 'G';
        assert_refused(&files[i], files[i].size, "not a PNG, JPEG");
        buffer_free(&files[i]);
    }
}

static Buffer copy_of(const void *bytes, size_t size) {
    Buffer file = {0};
    buffer_append(&file, bytes, size);
    return file;
}

// make_webp, make_tga and make_bmp each make a 1x2 picture, with COLOR above (1, 2, 3, 255).
static Buffer make_webp(void) {
    uint8_t *bytes = NULL;
    const size_t size =
        WebPEncodeLosslessRGBA((uint8_t[]){200, 100, 50, 102, 1, 2, 3, 255}, 1, 2, 4, &bytes);
    const Buffer file = copy_of(bytes, size);
    WebPFree(bytes);
    return file;
}

static Buffer make_tga(bool rle) {
    Buffer file = copy_of((uint8_t[18]){[2] = rle ? 10 : 2, [12] = 1, [14] = 2, [16] = 32, 8}, 18);
    buffer_append(&file, "\x80", rle);
    buffer_append(&file, (uint8_t[]){3, 2, 1, 255}, 4);
    buffer_append(&file, "\x00", rle);
    buffer_append(&file, (uint8_t[]){50, 100, 200, 102}, 4);
    return file;
}

static Buffer make_bmp(bool top_first) {
    const uint8_t rows[2][4] = {{3, 2, 1, 255}, {50, 100, 200, 102}};
    Buffer file = copy_of("BM", 2);
    buffer_append(&file, (int32_t[13]){62, 0, 54, 40, 1, top_first ? -2 : 2, 1 | 32 << 16}, 52);
    buffer_append(&file, rows[top_first], 4);
    buffer_append(&file, rows[!top_first], 4);
    return file;
}

TEST(webp_tga_and_bmp_are_decoded_unless_truncated) {
    const Buffer files[] = {make_webp(), make_tga(false), make_tga(true), make_bmp(false),
                            make_bmp(true)};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        // A WebP may end in a byte of padding.
        for (size_t size = 18; size < files[i].size - (i == 0); size++) {
            assert_refused(&files[i], size, "cut short");
        }
        Image image = decode(files[i]);
        assert_int_equal(image.width, 1);
        assert_int_equal(image.height, 2);
        assert_pixel(&image, 0, 0, (int[]){200, 100, 50, 102}, 0);
        assert_pixel(&image, 0, 1, (int[]){1, 2, 3, 255}, 0);
        image_destroy(&image);
    }
}

TEST(a_tga_with_no_alpha_anywhere_is_opaque) {
    Buffer file = make_tga(false);
    file.data[21] = file.data[25] = 0;
    Image image = decode(file);
    assert_pixel(&image, 0, 0, (int[]){200, 100, 50, 255}, 0);
    image_destroy(&image);
}

TEST(oversized_bitmaps_are_refused) {
    Buffer files[] = {make_tga(true), make_bmp(true)};
    files[0].data[13] = files[1].data[19] = 0xf0;
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_refused(&files[i], files[i].size, "61441x2 is outside the limits");
        buffer_free(&files[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(png_formats_become_rgba),
        cmocka_unit_test(sixteen_bits_are_kept_on_request),
        cmocka_unit_test(jpeg_formats_become_rgba),
        cmocka_unit_test(files_truncated_at_any_byte_are_refused),
        cmocka_unit_test(oversized_and_unknown_files_are_refused),
        cmocka_unit_test(webp_tga_and_bmp_are_decoded_unless_truncated),
        cmocka_unit_test(a_tga_with_no_alpha_anywhere_is_opaque),
        cmocka_unit_test(oversized_bitmaps_are_refused),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
