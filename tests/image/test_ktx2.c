// The samples and their pictures come from Basis Universal's tool; see tests/conformance/ktx2.py.
#include "asset/texture/texels.h"
#include "base/array.h"
#include "base/files/file.h"
#include "base/math/random.h"
#include "image/ktx2/container.h"
#include "support/check.h"
#include "support/scratch.h"

#include <stdio.h>

// These are valid until the next call that fills them.
static Image image, expected;
static Buffer file;
static Error error;

static const char *const SAMPLES[] = {"etc1s_alpha", "etc1s_color", "etc1s_flat", "etc1s_grey",
                                      "uastc_alpha", "uastc_modes", "uastc_zstd"};

enum { R8 = 9, RG8 = 16, RGB8 = 23, BGR8 = 30, RGBA8 = 37, BGRA8 = 44, SRGB_TWIN = 6 };
// The offsets in a data format descriptor.
enum { MODEL = 12, TRANSFER = 14, FLAGS = 15, FIRST_CHANNEL = 31, SECOND_CHANNEL = 47 };

static void read_sample(const char *name) {
    char path[100];
    buffer_free(&file);
    snprintf(path, sizeof path, "tests/fuzz/samples/%s.ktx2", name);
    assert_ok(file_read(project_path(path), &file, &error), error);
    image_destroy(&expected);
    snprintf(path, sizeof path, "tests/image/ktx2/%s.png", name);
    assert_ok(image_load(&expected, project_path(path), &error), error);
}

static uint32_t get(size_t offset) {
    return span_u32((Span){(uint8_t *)file.data, file.size}, offset);
}

static void set(size_t offset, size_t value) {
    memcpy(file.data + offset, &(uint32_t){htole32((uint32_t)value)}, 4);
}

static void set_descriptor(size_t offset, uint8_t value) {
    file.data[get(KTX2_DESCRIPTOR) + offset] = (char)value;
}

// Replaces the metadata with one pair.
static void set_metadata(const char *key, const char *value) {
    const size_t size = strlen(key) + 1 + strlen(value);
    set(KTX2_METADATA, file.size);
    set(KTX2_METADATA + 4, 4 + size);
    buffer_append(&file, &(uint32_t){htole32((uint32_t)size)}, 4);
    buffer_printf(&file, "%s%c%s", key, 0, value);
}

static void make_plain(uint32_t vk_format, size_t width, size_t height, const void *level,
                       size_t size) {
    read_sample("uastc_alpha");
    set(KTX2_VK_FORMAT, vk_format);
    set(KTX2_WIDTH, width);
    set(KTX2_HEIGHT, height);
    set_descriptor(MODEL, 1);
    buffer_truncate(&file, get(KTX2_LEVEL_INDEX));
    set(KTX2_LEVEL_INDEX + 8, size);
    set(KTX2_LEVEL_INDEX + 16, size);
    buffer_append(&file, level, size);
}

// The copy has no spare bytes, so that ASan sees any read past its end.
static bool try_decode(size_t size) {
    image_destroy(&image);
    void *copy = malloc(size ? size : 1);
    REQUIRE(copy, "out of memory");
    const bool ok = image_decode(&image, memcpy(copy, file.data, size), size, "t.ktx2", &error);
    free(copy);
    REQUIRE(ok || (!image.pixels && strncmp(error.message, "t.ktx2: ", 8) == 0), "%s",
            error.message);
    return ok;
}

static void assert_pixels(const void *pixels, size_t size) {
    assert_ok(try_decode(file.size), error);
    assert_int_equal(image_size_in_bytes(&image), size);
    assert_int_equal(image_measure(file.data, file.size), size);
    assert_memory_equal(image.pixels, pixels, size);
}

#define assert_bytes(...) assert_pixels((uint8_t[]){__VA_ARGS__}, sizeof((uint8_t[]){__VA_ARGS__}))

static void assert_refused(const char *cause) {
    REQUIRE(!try_decode(file.size), "the file loads, instead of giving \"%s\"", cause);
    assert_contains(error.message, cause);
}

TEST(samples_decode_exactly_as_basisu_unpacks_them) {
    for (size_t i = 0; i < COUNT_OF(SAMPLES); i++) {
        read_sample(SAMPLES[i]);
        assert_pixels(expected.pixels, image_size_in_bytes(&expected));
        assert_int_equal(image.width, expected.width);
    }
}

TEST(plain_formats_become_rgba) {
    for (uint32_t twin = 0; twin <= SRGB_TWIN; twin += SRGB_TWIN) {
        const char *bytes = "\1\2\3\4\5\6\7\10";
        make_plain(R8 + twin, 2, 1, bytes, 2);
        assert_bytes(1, 1, 1, 255, 2, 2, 2, 255);
        make_plain(RG8 + twin, 2, 1, bytes, 4);
        assert_bytes(1, 2, 0, 255, 3, 4, 0, 255);
        make_plain(RGB8 + twin, 1, 2, bytes, 6);
        assert_bytes(1, 2, 3, 255, 4, 5, 6, 255);
        make_plain(BGR8 + twin, 2, 1, bytes, 6);
        assert_bytes(3, 2, 1, 255, 6, 5, 4, 255);
        make_plain(BGRA8 + twin, 2, 1, bytes, 8);
        assert_bytes(3, 2, 1, 4, 7, 6, 5, 8);
        // A 1D texture, which also asks for mipmaps to be made.
        make_plain(RGBA8 + twin, 2, 0, bytes, 8);
        set(KTX2_LEVELS, 0);
        assert_bytes(1, 2, 3, 4, 5, 6, 7, 8);
    }
}

TEST(supercompressed_levels_must_inflate_to_their_size) {
    // Each holds the bytes 1, 2 and 3 in a stored block.
    static const struct {
        Ktx2Scheme scheme;
        const char *bytes, *cause;
        size_t size;
    } CASES[] = {
        {KTX2_ZSTANDARD, "\x28\xb5\x2f\xfd\x20\3\x19\0\0\1\2\3", "Zstandard data of level 0", 12},
        {KTX2_ZLIB, "\x78\1\1\3\0\xfc\xff\1\2\3\0\x0d\0\7", "zlib data of level 0", 14},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        for (size_t width = 2; width <= 4; width++) {
            make_plain(R8, width, 1, CASES[i].bytes, CASES[i].size);
            set(KTX2_SCHEME, CASES[i].scheme);
            set(KTX2_LEVEL_INDEX + 16, width);
            if (width == 3) {
                assert_bytes(1, 1, 1, 255, 2, 2, 2, 255, 3, 3, 3, 255);
                set(KTX2_LEVEL_INDEX + 8, CASES[i].size - 1);
            }
            assert_refused(CASES[i].cause);
        }
    }
}

TEST(every_orientation_is_turned_upright) {
    static const char *const CASES[][2] = {
        {"rd", "abcdefghi"}, {"ru", "ghidefabc"}, {"ld", "cbafedihg"}, {"lu", "ihgfedcba"}};
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        make_plain(R8, 3, 3, "abcdefghi", 9);
        set_metadata("KTXorientation", CASES[i][0]);
        assert_ok(try_decode(file.size), error);
        for (size_t k = 0; k < 9; k++) {
            assert_int_equal(image.pixels[4 * k], CASES[i][1][k]);
        }
    }
}

TEST(a_swizzle_picks_from_the_channels_that_the_format_defines) {
    make_plain(BGRA8, 1, 1, "\1\2\3\4", 4);
    set_metadata("KTXswizzle", "ar01");
    assert_bytes(4, 3, 0, 255);
    make_plain(RG8, 1, 1, "\1\2", 2);
    set_metadata("KTXswizzle", "rrrg");
    assert_bytes(1, 1, 1, 2);
    assert_false(image.lacks_blue);
    make_plain(R8, 1, 1, "\7", 1);
    set_metadata("KTXswizzle", "gabr");
    assert_bytes(0, 255, 0, 7);
}

TEST(channel_ids_say_what_the_blocks_hold) {
    enum { R, G, B, A, ZERO, FULL };
    static const struct {
        const char *sample;
        uint8_t first, second, from[4];
    } CASES[] = {
        {"etc1s_color", 3, 0, {R, R, R, FULL}},    {"etc1s_alpha", 3, 4, {R, A, ZERO, FULL}},
        {"etc1s_alpha", 3, 15, {R, R, R, A}},      {"uastc_alpha", 0, 0, {R, G, B, FULL}},
        {"uastc_alpha", 4, 0, {R, R, R, FULL}},    {"uastc_alpha", 5, 0, {R, A, ZERO, FULL}},
        {"uastc_alpha", 6, 0, {R, G, ZERO, FULL}},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        read_sample(CASES[i].sample);
        set_descriptor(FIRST_CHANNEL, CASES[i].first);
        if (CASES[i].second) {
            set_descriptor(SECOND_CHANNEL, CASES[i].second);
        }
        const size_t size = image_size_in_bytes(&expected);
        for (uint8_t *p = expected.pixels; p < expected.pixels + size; p += 4) {
            const uint8_t sources[] = {p[0], p[1], p[2], p[3], 0, 255};
            for (int c = 0; c < 4; c++) {
                p[c] = sources[CASES[i].from[c]];
            }
        }
        assert_pixels(expected.pixels, size);
        assert_int_equal(image.lacks_blue, CASES[i].from[2] == ZERO);
    }
}

TEST(a_normal_map_of_two_channels_gets_its_third) {
    // x is 0.6 in the first texel, so z is 0.8. The second is too long to have any z.
    make_plain(RG8, 2, 1, (uint8_t[]){204, 128, 255, 255}, 4);
    assert_ok(try_decode(file.size), error);
    assert_ok(texels_convert(&image, &(TextureRequest){.use = TEXTURE_NORMAL}, &error), error);
    assert_memory_equal(image.pixels, ((uint8_t[]){204, 128, 229, 255, 255, 255, 128, 255}), 8);
}

TEST(premultiplied_alpha_is_divided_out_in_linear_light) {
    make_plain(RGBA8, 2, 1, (uint8_t[]){10, 40, 200, 51, 9, 9, 9, 0}, 8);
    set_descriptor(FLAGS, 1);
    set_descriptor(TRANSFER, 1);
    assert_bytes(50, 200, 255, 51, 9, 9, 9, 0);
    // 40 is 0.0212 in linear light, and five times that is 91.6 in sRGB.
    set_descriptor(TRANSFER, 2);
    assert_bytes(33, 92, 255, 51, 9, 9, 9, 0);
}

TEST(what_a_header_cannot_have_is_named) {
    static const struct {
        uint32_t offset, value;
        const char *cause;
    } CASES[] = {
        {4, 0xbb313120, "version 1 of KTX is not read"},
        {8, 0, "the identifier is damaged"},
        {KTX2_VK_FORMAT, 145, "VkFormat 145, a GPU's block format, is not read"},
        {KTX2_WIDTH, 0, "0x10 is outside the limits"},
        {KTX2_HEIGHT, 60001, "13x60001 is outside the limits"},
        {KTX2_WIDTH, 17, "level 0 has 192 bytes, but 17x10 pixels need 240"},
        {KTX2_DEPTH, 2, "3D texture is not read"},
        {KTX2_LAYERS, 2, "array is not read"},
        {KTX2_FACES, 6, "cube map is not read"},
        {KTX2_LEVELS, 33, "33 levels is over the limit of 32"},
        {KTX2_SCHEME, KTX2_BASIS_LZ, "ETC1S and BasisLZ can only be used together"},
        {KTX2_SCHEME, 0x10000, "supercompression scheme 65536 is not read"},
        {KTX2_DESCRIPTOR + 4, 28, "descriptor is too short"},
        {KTX2_METADATA + 4, 8, "runs past the end of the metadata"},
        {KTX2_GLOBAL_DATA + 12, UINT32_MAX, "the file is cut short"},
        {KTX2_LEVEL_INDEX + 4, UINT32_MAX, "the file ends before level 0 does"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        read_sample("uastc_alpha");
        set(CASES[i].offset, CASES[i].value);
        assert_refused(CASES[i].cause);
    }
}

TEST(other_formats_and_bad_metadata_are_named) {
    read_sample("uastc_alpha");
    set_descriptor(FIRST_CHANNEL, 9);
    assert_refused("channels do not exist in UASTC");
    set_descriptor(MODEL, 168);
    assert_refused("an HDR KTX2 is not read");
    set_descriptor(MODEL, 200);
    assert_refused("colour model 200 is not read");
    make_plain(91, 1, 1, "16 bits.", 8);
    assert_refused("VkFormat 91 is not read");
    set(KTX2_VK_FORMAT, 97);
    set_descriptor(FIRST_CHANNEL, 0xc0);
    assert_refused("an HDR KTX2 is not read");

    read_sample("etc1s_color");
    set_metadata("KTXswizzle", "rgbx");
    assert_refused("KTXswizzle is not four of");
    set_metadata("KTXorientation", "up");
    assert_refused("KTXorientation is not rd");
    set(KTX2_LAYERS, 5);
    set_metadata("KTXanimData", "twelve bytes");
    assert_refused("video is not read");
}

TEST(broken_blocks_are_located) {
    // The reserved mode, and mode 2 with pattern 30.
    const uint32_t blocks[] = {0x45, 0x1d | 30 << 20};
    for (size_t i = 0; i < COUNT_OF(blocks); i++) {
        read_sample("uastc_alpha");
        set(get(KTX2_LEVEL_INDEX) + 6 * 16, blocks[i]);
        assert_refused("the UASTC block at pixel (8, 4) is invalid");
    }
    // The offsets are in the BasisLZ global data.
    static const struct {
        uint32_t offset, value;
        const char *cause;
    } CASES[] = {
        {0, 0, "codebook is empty"},
        {0, 0x00010fff, "endpoints are invalid"},
        {8, 5, "selectors are invalid"},
        {12, 5, "Huffman tables are invalid"},
        {12, 9999, "global data is too short"},
        {20, 2, "P-frame"},
        {28, 1, "slice 0 is invalid at pixel row 0"},
        {32, 9999, "slice 1 lies outside level 0"},
        {36, 0, "slice 1 is invalid at pixel row 0"},
    };
    for (size_t i = 0; i < COUNT_OF(CASES); i++) {
        read_sample("etc1s_alpha");
        set(get(KTX2_GLOBAL_DATA) + CASES[i].offset, CASES[i].value);
        assert_refused(CASES[i].cause);
    }
}

TEST(damaged_files_load_at_their_measured_size_or_are_refused) {
    for (size_t i = 0; i < COUNT_OF(SAMPLES); i++) {
        read_sample(SAMPLES[i]);
        for (size_t size = 0; size < file.size; size++) {
            assert_false(try_decode(size));
        }
        for (uint64_t turn = 0; turn < 1000; turn++) {
            // NOLINTNEXTLINE(clang-analyzer-core.DivideZero): no sample is empty
            char *byte = &file.data[random_bits(i, 2 * turn) % file.size];
            const char before = *byte;
            *byte = (char)random_bits(i, 2 * turn + 1);
            if (try_decode(file.size)) {
                assert_int_equal(image_size_in_bytes(&image), image_measure(file.data, file.size));
            }
            *byte = before;
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_decode_exactly_as_basisu_unpacks_them),
        cmocka_unit_test(plain_formats_become_rgba),
        cmocka_unit_test(supercompressed_levels_must_inflate_to_their_size),
        cmocka_unit_test(every_orientation_is_turned_upright),
        cmocka_unit_test(a_swizzle_picks_from_the_channels_that_the_format_defines),
        cmocka_unit_test(channel_ids_say_what_the_blocks_hold),
        cmocka_unit_test(a_normal_map_of_two_channels_gets_its_third),
        cmocka_unit_test(premultiplied_alpha_is_divided_out_in_linear_light),
        cmocka_unit_test(what_a_header_cannot_have_is_named),
        cmocka_unit_test(other_formats_and_bad_metadata_are_named),
        cmocka_unit_test(broken_blocks_are_located),
        cmocka_unit_test(damaged_files_load_at_their_measured_size_or_are_refused),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
