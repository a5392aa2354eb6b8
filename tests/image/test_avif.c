// The files are written by libavif's avifenc.
#include "base/files/file.h"
#include "support/gltf_sample.h"
#include "support/run.h"

// These are valid until the next decoding.
static Image image;
static Error error;

static void encode(const char *options, const char *inputs) {
    expect(0, "avifenc --speed 10 --min 0 --max 0 %s %s t.avif", options, inputs);
}

static void load(const char *options, const char *input) {
    encode(options, input);
    image_destroy(&image);
    assert_ok(image_load_16(&image, "t.avif", &error), error);
    assert_int_equal(image_measure_file("t.avif"), image_size_in_bytes(&image));
}

static void write_plain(int side, const uint8_t color[4]) {
    static uint8_t pixels[128 * 128 * 4];
    for (int i = 0; i < side * side * 4; i++) {
        pixels[i] = color[i % 4];
    }
    write_png("t.png", side, side, pixels);
}

TEST(every_depth_subsampling_range_and_kind_of_alpha_is_decoded) {
    write_plain(6, (const uint8_t[]){200, 100, 50, 153});
    const struct {
        const char *options;
        int tolerance;
    } cases[] = {{"--lossless", 0},   {"-d 10 -y 444", 0},
                 {"-d 12 -y 422", 0}, {"-d 10 -y 420 -r limited --cicp 1/13/1", 0},
                 {"-d 8 -y 420", 1},  {"-d 12 --premultiply", 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        load(cases[i].options, "t.png");
        assert_bytes(&image, 5, 3, 200, 100, 50, 153, cases[i].tolerance);
    }
    write_plain(6, (const uint8_t[]){77, 77, 77, 255});
    load("-y 400", "t.png");
    assert_bytes(&image, 5, 3, 77, 77, 77, 255, 0);
    assert_null(image.deep);
}

TEST(more_than_8_bits_are_kept_for_comparisons) {
    const char file[] = "YUV4MPEG2 W1 H1 F25:1 Ip A0:0 C444p12 XCOLORRANGE=FULL\nFRAME\n"
                        "\xe9\x03\x00\x08\x00\x08";
    write_bytes("t.y4m", file, sizeof file - 1);
    load("", "t.y4m");
    assert_near(image.deep[1], 1001.0 / 4095 * 65535, 1);
    assert_bytes(&image, 0, 0, 62, 62, 62, 255, 0);
}

TEST(crops_turns_and_mirrors_are_applied) {
    uint8_t pixels[6 * 4];
    for (size_t i = 0; i < sizeof pixels; i++) {
        pixels[i] = (uint8_t)('a' + i / 4);
    }
    write_png("t.png", 3, 2, pixels);
    const char *const cases[][2] = {{"", "abc/def/"},
                                    {"--irot 1", "cf/be/ad/"},
                                    {"--irot 2", "fed/cba/"},
                                    {"--imir 0", "def/abc/"},
                                    {"--irot 3 --imir 1", "ad/be/cf/"},
                                    {"--crop 1,1,2,1 --irot 1", "f/e/"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        load(text("--lossless %s", cases[i][0]), "t.png");
        char rows[16] = "";
        for (int y = 0, at = 0; y < image.height; y++) {
            for (int x = 0; x < image.width; x++) {
                rows[at++] = (char)image_pixel(&image, x, y)[0];
            }
            rows[at++] = '/';
        }
        assert_string_equal(rows, cases[i][1]);
    }
}

TEST(a_grid_is_joined_and_an_animation_is_refused) {
    write_plain(128, (const uint8_t[]){10, 20, 30, 255});
    load("--lossless --grid 2x2", "t.png");
    assert_int_equal(image.width, 128);
    assert_bytes(&image, 127, 127, 10, 20, 30, 255, 0);
    image_destroy(&image);
    encode("", "t.png t.png");
    assert_false(image_load(&image, "t.avif", &error));
    assert_contains(error.message, "t.avif: an animated AVIF");
}

TEST(the_size_is_checked_from_the_header) {
    write_plain(2, (const uint8_t[]){10, 20, 30, 255});
    encode("", "t.png");
    Buffer file = {0};
    assert_ok(file_read("t.avif", &file, &error), error);
    char *box = memmem(file.data, file.size, "ispe", 4);
    REQUIRE(box, "the file has no size");
    memcpy(box + 8, (const uint8_t[]){0, 0, 0x40, 0, 0, 0, 0x40, 0}, 8);
    assert_int_equal(image_measure(file.data, file.size), (size_t)16384 * 16384 * 4);
    box[15] = 1;
    assert_int_equal(image_measure(file.data, file.size), 0);
    assert_false(image_decode(&image, file.data, file.size, "t.avif", &error));
    assert_contains(error.message, "16384x16385");
    buffer_free(&file);
}

TEST(gltf_prefers_an_avif_to_its_fallback) {
    write_plain(2, (const uint8_t[]){200, 100, 50, 255});
    encode("--lossless", "t.png");
    sample_begin_square();
    LoadedScene *loaded = sample_open(
        "'extensionsRequired': ['EXT_texture_avif'], 'nodes': [{'mesh': 0}],"
        "'meshes': [{'primitives': [{" SQUARE ", 'material': 0}]}],"
        "'materials': [{'pbrMetallicRoughness': {'baseColorTexture': {'index': 0}},"
        " 'extensions': {'KHR_materials_unlit': {}}}],"
        "'textures': [{'source': 0, 'extensions': {'EXT_texture_avif': {'source': 1}}}],"
        "'images': [{'uri': 'absent.png'}, {'uri': 't.avif'}]",
        "");
    assert_bytes(draw_at(loaded, 0), 20, 20, 200, 100, 50, 255, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_depth_subsampling_range_and_kind_of_alpha_is_decoded),
        cmocka_unit_test(more_than_8_bits_are_kept_for_comparisons),
        cmocka_unit_test(crops_turns_and_mirrors_are_applied),
        cmocka_unit_test(a_grid_is_joined_and_an_animation_is_refused),
        cmocka_unit_test(the_size_is_checked_from_the_header),
        cmocka_unit_test(gltf_prefers_an_avif_to_its_fallback),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
