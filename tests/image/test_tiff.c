#include "base/array.h"
#include "base/files/file.h"
#include "image/image.h"
#include "support/check.h"
#include "support/scratch.h"

#include <fcntl.h>
#include <tiff.h>
#include <unistd.h>

// These are valid until the next decoding.
static Image image;
static Error error;

// An uncompressed, big-endian file of one strip or tile. Zero stands for a tag's usual value.
typedef struct {
    uint32_t bits, samples, photometric;
    uint8_t data[16];
    uint32_t width, height, extra, orientation, format, tile;
} Sample;

static void put(Buffer *file, uint32_t value, int bytes) {
    while (bytes-- > 0) {
        buffer_append(file, &(uint8_t){(uint8_t)(value >> 8 * bytes)}, 1);
    }
}

static Buffer make_tiff(Sample s) {
    enum { DATA = 8, PALETTE = DATA + sizeof s.data, DIRECTORY = PALETTE + 12 };
    const struct {
        bool present;
        uint32_t tag, value;
    } fields[] = {
        {true, TIFFTAG_IMAGEWIDTH, s.width ? s.width : 2},
        {true, TIFFTAG_IMAGELENGTH, s.height ? s.height : 1},
        {true, TIFFTAG_BITSPERSAMPLE, s.bits},
        {true, TIFFTAG_PHOTOMETRIC, s.photometric},
        {!s.tile, TIFFTAG_STRIPOFFSETS, DATA},
        {s.orientation, TIFFTAG_ORIENTATION, s.orientation},
        {true, TIFFTAG_SAMPLESPERPIXEL, s.samples},
        {!s.tile, TIFFTAG_STRIPBYTECOUNTS, sizeof s.data},
        {s.photometric == PHOTOMETRIC_PALETTE, TIFFTAG_COLORMAP, PALETTE},
        {s.tile, TIFFTAG_TILEWIDTH, s.tile},
        {s.tile, TIFFTAG_TILELENGTH, s.tile},
        {s.tile, TIFFTAG_TILEOFFSETS, DATA},
        {s.tile, TIFFTAG_TILEBYTECOUNTS, sizeof s.data},
        {s.extra, TIFFTAG_EXTRASAMPLES, s.extra},
        {s.format, TIFFTAG_SAMPLEFORMAT, s.format},
    };
    Buffer file = {0};
    buffer_append(&file, "MM\0*", 4);
    put(&file, DIRECTORY, 4);
    buffer_append(&file, s.data, sizeof s.data);
    for (uint32_t i = 1; i <= 6; i++) {
        put(&file, 10 * i * 257, 2);
    }
    put(&file, 0, 2);
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (fields[i].present) {
            const bool palette = fields[i].tag == TIFFTAG_COLORMAP;
            file.data[DIRECTORY + 1]++;
            put(&file, fields[i].tag, 2);
            put(&file, palette ? TIFF_SHORT : TIFF_LONG, 2);
            put(&file, palette ? 6 : 1, 4);
            put(&file, fields[i].value, 4);
        }
    }
    put(&file, 0, 4);
    return file;
}

static bool try_bytes(const void *bytes, size_t size) {
    image_destroy(&image);
    return image_decode(&image, bytes, size, "sample", &error);
}

static bool try_sample(Sample sample) {
    Buffer file = make_tiff(sample);
    const bool ok = try_bytes(file.data, file.size);
    if (ok) {
        assert_int_equal(image_measure(file.data, file.size), image_size_in_bytes(&image));
    }
    buffer_free(&file);
    return ok;
}

TEST(samples_become_rgba_with_straight_alpha) {
    const struct {
        Sample sample;
        uint8_t expected[8];
    } cases[] = {
        {{1, 1, PHOTOMETRIC_MINISWHITE, {0x80}}, {0, 0, 0, 255, 255, 255, 255, 255}},
        {{4, 1, PHOTOMETRIC_MINISBLACK, {0x1e}}, {17, 17, 17, 255, 238, 238, 238, 255}},
        {{1, 1, PHOTOMETRIC_PALETTE, {0x40}}, {10, 30, 50, 255, 20, 40, 60, 255}},
        {{8, 2, PHOTOMETRIC_MINISBLACK, {1, 2, 3, 4}, .extra = EXTRASAMPLE_UNASSALPHA},
         {1, 1, 1, 2, 3, 3, 3, 4}},
        {{16, 3, PHOTOMETRIC_RGB, {0, 0xff, 0xff, 0, 0x80, 0x80}},
         {1, 254, 128, 255, 0, 0, 0, 255}},
        {{8, 4, PHOTOMETRIC_RGB, {200, 100, 50, 3, 9, 8, 7, 0}, .extra = EXTRASAMPLE_UNASSALPHA},
         {200, 100, 50, 3, 9, 8, 7, 0}},
        {{8, 4, PHOTOMETRIC_RGB, {40, 20, 99, 51}, .extra = EXTRASAMPLE_ASSOCALPHA},
         {200, 100, 255, 51, 0, 0, 0, 0}},
        {{8, 4, PHOTOMETRIC_RGB, {1, 2, 3, 4, 5, 6, 7, 0}}, {1, 2, 3, 4, 5, 6, 7, 0}},
        {{8, 4, PHOTOMETRIC_RGB, {1, 2, 3, 0, 5, 6, 7, 0}}, {1, 2, 3, 255, 5, 6, 7, 255}},
        {{8, 4, PHOTOMETRIC_SEPARATED, {255, 0, 0, 0, 0, 0, 0, 55}},
         {0, 255, 255, 255, 200, 200, 200, 255}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_ok(try_sample(cases[i].sample), error);
        assert_memory_equal(image.pixels, cases[i].expected, 8);
    }
}

TEST(sixteen_bits_are_kept_on_request) {
    Buffer file = make_tiff((Sample){16, 1, PHOTOMETRIC_MINISBLACK, {0x12, 0x34}});
    write_bytes("deep.tif", file.data, file.size);
    buffer_free(&file);
    image_destroy(&image);
    assert_ok(image_load_16(&image, "deep.tif", &error), error);
    assert_int_equal(image.deep[1], 0x1234);
    assert_int_equal(image.deep[3], 0xffff);
}

TEST(every_orientation_is_turned_upright) {
    const char *const upright[] = {"abcdef", "cbafed", "fedcba", "defabc",
                                   "adbecf", "daebfc", "fcebda", "cfbead"};
    for (uint32_t i = 0; i < 8; i++) {
        assert_ok(try_sample(
                      (Sample){8, 1, PHOTOMETRIC_MINISBLACK, "abcdef", 3, 2, .orientation = i + 1}),
                  error);
        assert_int_equal(image.width, i < 4 ? 3 : 2);
        for (size_t k = 0; k < 6; k++) {
            assert_int_equal(image.pixels[4 * k], upright[i][k]);
        }
        // CMYK takes another path. Its first pixel is the only one without cyan.
        assert_ok(try_sample((Sample){8,
                                      4,
                                      PHOTOMETRIC_SEPARATED,
                                      {[4] = 9, [8] = 9, [12] = 9},
                                      2,
                                      2,
                                      .orientation = i + 1}),
                  error);
        const size_t corners[] = {0, 1, 3, 2};
        assert_int_equal(image.pixels[4 * corners[i % 4]], 255);
    }
}

TEST(what_cannot_be_read_is_named) {
    const struct {
        Sample sample;
        const char *cause;
    } cases[] = {
        {{32, 1, PHOTOMETRIC_MINISBLACK, .format = SAMPLEFORMAT_IEEEFP}, "floating-point samples"},
        {{12, 1, PHOTOMETRIC_MINISBLACK}, "12-bit samples"},
        {{8, 17, PHOTOMETRIC_MINISBLACK}, "17 channels is over the limit of 16"},
        {{8, 2, PHOTOMETRIC_RGB}, "too few channels"},
        {{8, 1, PHOTOMETRIC_MINISBLACK, .width = 60001}, "60001x1 is outside the limits"},
        {{8, 1, PHOTOMETRIC_MINISBLACK, .tile = 4112}, "tiles of 4112x4112 do not suit"},
        {{16, 4, PHOTOMETRIC_RGB, .width = 12000, .height = 12000, .tile = 12000},
         "limit of 1 GiB"},
        {{8, 1, PHOTOMETRIC_MINISBLACK, .width = 900}, "sample: broken TIFF: "},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(try_sample(cases[i].sample));
        assert_contains(error.message, cases[i].cause);
    }
}

// Each is 20x18, and pixel (x, y) is (12x, 14y, 100), with an alpha of 255 - x - y if it has one.
static const struct {
    const char *path;
    bool has_alpha;
    int tolerance;
} FILES[] = {
    {"tests/fuzz/samples/lzw_strips.tif", true, 0},
    {"tests/fuzz/samples/deflate_tiles_16.tif", true, 0},
    {"tests/fuzz/samples/planar_big.tif", true, 0},
    {"tests/fuzz/samples/jpeg.tif", false, 4},
};

static Buffer read_sample(size_t index) {
    Buffer file = {0};
    assert_ok(file_read(project_path(FILES[index].path), &file, &error), error);
    return file;
}

TEST(strips_tiles_planes_and_compressions_agree) {
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        Buffer file = read_sample(i);
        assert_ok(try_bytes(file.data, file.size), error);
        buffer_free(&file);
        assert_int_equal(image_measure_file(project_path(FILES[i].path)), 20 * 18 * 4);
        for (int y = 0; y < 18; y++) {
            for (int x = 0; x < 20; x++) {
                const int expected[] = {12 * x, 14 * y, 100,
                                        FILES[i].has_alpha ? 255 - x - y : 255};
                for (int c = 0; c < 4; c++) {
                    assert_near(image_pixel(&image, x, y)[c], expected[c], FILES[i].tolerance);
                }
            }
        }
    }
}

// Returns how many damaged copies were refused without a proper message, or wrongly accepted.
static int count_mishandled(Buffer *file) {
    int wrong = !try_bytes(file->data, file->size);
    Image whole = image;
    image = (Image){0};
    for (size_t size = 0; !wrong && size < file->size; size++) {
        wrong += try_bytes(file->data, size) &&
                 memcmp(image.pixels, whole.pixels, image_size_in_bytes(&whole)) != 0;
    }
    image_destroy(&whole);
    uint32_t seed = 1;
    for (int i = 0; file->size > 0 && i < 1500; i++) {
        seed = seed * 1664525 + 1013904223;
        char *byte = &file->data[(seed >> 8) % file->size];
        const char before = *byte;
        *byte = (char)(seed >> 24);
        wrong += !try_bytes(file->data, file->size) &&
                 (image.pixels || strncmp(error.message, "sample: ", 8) != 0 ||
                  strchr(error.message, '\n'));
        *byte = before;
    }
    return wrong;
}

TEST(damaged_files_give_one_line_and_print_nothing) {
    for (size_t i = 0; i < COUNT_OF(FILES); i++) {
        Buffer file = read_sample(i);
        const int saved = dup(STDERR_FILENO);
        const int log = open("stderr.txt", O_WRONLY | O_CREAT | O_TRUNC, 0600);
        REQUIRE(saved >= 0 && log >= 0, "cannot redirect stderr");
        dup2(log, STDERR_FILENO);
        const int wrong = count_mishandled(&file);
        dup2(saved, STDERR_FILENO);
        assert_int_equal(lseek(log, 0, SEEK_END), 0);
        assert_int_equal(wrong, 0);
        close(log);
        close(saved);
        buffer_free(&file);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_become_rgba_with_straight_alpha),
        cmocka_unit_test(sixteen_bits_are_kept_on_request),
        cmocka_unit_test(every_orientation_is_turned_upright),
        cmocka_unit_test(what_cannot_be_read_is_named),
        cmocka_unit_test(strips_tiles_planes_and_compressions_agree),
        cmocka_unit_test(damaged_files_give_one_line_and_print_nothing),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
