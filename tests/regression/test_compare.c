#include "base/array.h"
#include "base/files/json.h"
#include "regression/compare/compare.h"
#include "support/check.h"

#include <limits.h>

#define RGBA(...) ((const uint8_t[4]){__VA_ARGS__})
#define GREY(level) RGBA(level, level, level, 255)

// The tests have their own limits, so that tuning the presets does not affect them.
static const Tolerance TYPICAL = {2, 0.005, 4, 1};
static const Tolerance EXACT = {0};

static Image a, b;

static void fill(Image *image, Region region, const uint8_t color[4]) {
    for (int y = region.y; y < region.y + region.height; y++) {
        for (int x = region.x; x < region.x + region.width; x++) {
            memcpy(image_pixel(image, x, y), color, 4);
        }
    }
}

static int destroy_images(__attribute__((unused)) void **state) {
    image_destroy(&a);
    image_destroy(&b);
    return 0;
}

static void create_images(int width, int height, const uint8_t first[4], const uint8_t second[4]) {
    destroy_images(NULL);
    Error error;
    assert_ok(image_create(&a, width, height, &error), error);
    assert_ok(image_create(&b, width, height, &error), error);
    fill(&a, (Region){0, 0, width, height}, first);
    fill(&b, (Region){0, 0, width, height}, second);
}

static Comparison compare(const Tolerance *tolerance) {
    Comparison comparison;
    Error error;
    assert_ok(compare_images(&a, &b, tolerance, &comparison, &error), error);
    return comparison;
}

static void assert_described(const Tolerance *tolerance, const char *expected) {
    const Comparison comparison = compare(tolerance);
    Buffer text = {0};
    comparison_describe(&comparison, tolerance, &text);
    assert_string_equal(buffer_text(&text), expected);
    buffer_free(&text);
}

static void assert_json_has(const Tolerance *tolerance, const char *part) {
    const Comparison comparison = compare(tolerance);
    Buffer text = {0};
    buffer_append_text(&text, "{");
    comparison_write_json(&comparison, tolerance, &text);
    buffer_append_text(&text, "}");
    json_object *root;
    Error error;
    assert_ok(json_parse(buffer_text(&text), "comparison", &root, &error), error);
    json_object_put(root);
    assert_contains(buffer_text(&text), part);
    buffer_free(&text);
}

TEST(equal_pictures_pass_with_no_flip_error) {
    create_images(40, 30, GREY(9), GREY(9));
    assert_described(&EXACT, "identical");
    assert_json_has(&EXACT, "\"passed\": true, \"broken\": []");
    assert_json_has(&EXACT, "\"compared_pixels\": 1200, \"differing_pixels\": 0");
    assert_json_has(&EXACT, "\"psnr\": null, \"flip_mean\": 0, \"flip_max\": 0");
}

TEST(different_sizes_fail_and_say_so) {
    create_images(4, 6, GREY(9), GREY(9));
    b.width = 6;
    b.height = 4;
    assert_described(&TYPICAL, "the sizes differ: expected 4x6, actual 6x4");
    assert_json_has(&TYPICAL, "\"passed\": false, \"broken\": [\"size\"]");
    assert_json_has(&TYPICAL, "\"differing_pixels\": null");
}

TEST(a_small_patch_in_a_large_frame_exceeds_window_pixels) {
    create_images(200, 100, GREY(100), GREY(100));
    fill(&b, (Region){62, 50, 3, 3}, GREY(90));
    // A moved edge explains the patch's rim in only one of the two pictures, so its pixels count in
    // full. The PSNR is 10 log(255^2 / 0.045).
    assert_described(&TYPICAL,
                     "9 of 20000 pixels differ by more than 2, largest delta 10, PSNR 61.6 dB; "
                     "window_pixels is 9, over the limit of 4, in the 5x5 window at (60, 48)");
    assert_json_has(&TYPICAL, "\"window_pixels\": 9, \"window_x\": 60, \"window_y\": 48");
    assert_json_has(&TYPICAL, "\"flip_mean\": null");
}

TEST(a_faint_tint_exceeds_mean_shift_and_rounding_does_not) {
    create_images(50, 50, GREY(100), RGBA(100, 98, 100, 255));
    assert_described(&TYPICAL,
                     "0 of 2500 pixels differ by more than 2, largest delta 2, PSNR 46.9 dB; "
                     "mean_shift is 2, over the limit of 1");
    fill(&b, (Region){0, 0, 25, 50}, RGBA(100, 102, 100, 255));
    assert_int_equal(compare(&TYPICAL).broken, 0);
}

TEST(a_pixel_share_at_the_limit_passes) {
    create_images(100, 10, GREY(0), GREY(0));
    for (int i = 0; i < 5; i++) {
        fill(&b, (Region){i * 10, 3, 1, 1}, GREY(3));
    }
    assert_int_equal(compare(&TYPICAL).broken, 0);
    fill(&b, (Region){99, 9, 1, 1}, GREY(3));
    assert_int_equal(compare(&TYPICAL).broken, BROKE_PIXEL_SHARE);
    const Tolerance close = {2, 0.0059999, 4, 1};
    assert_described(&close,
                     "6 of 1000 pixels differ by more than 2, largest delta 3, PSNR 60.8 dB; "
                     "pixel_share is 0.006, over the limit of 0.0059999");
}

TEST(a_moved_edge_counts_half) {
    create_images(64, 20, GREY(0), GREY(0));
    fill(&a, (Region){32, 0, 32, 20}, GREY(200));
    fill(&b, (Region){31, 0, 33, 20}, GREY(200));
    assert_near(compare(&TYPICAL).window_pixels, 2.5, 0);
    fill(&b, (Region){30, 0, 1, 20}, GREY(200));
    assert_near(compare(&TYPICAL).window_pixels, 10, 0);
}

TEST(alpha_counts_and_invisible_color_does_not) {
    create_images(3, 2, RGBA(255, 0, 0, 0), RGBA(0, 255, 9, 0));
    assert_described(&EXACT, "identical");
    create_images(3, 2, RGBA(0, 0, 0, 255), RGBA(0, 0, 0, 205));
    assert_int_equal(compare(&TYPICAL).max_delta, 50);
    assert_near(compare(&TYPICAL).window_pixels, 6, 0);
    create_images(1, 1, RGBA(200, 0, 0, 51), RGBA(100, 0, 0, 51));
    assert_int_equal(compare(&TYPICAL).max_delta, 20);
    create_images(1, 1, RGBA(100, 0, 0, 1), RGBA(101, 0, 0, 1));
    assert_int_equal(compare(&EXACT).differing_pixels, 1);
}

static void add_16_bit_pixels(Image *image) {
    image->deep = calloc(image_size_in_bytes(image), sizeof *image->deep);
    REQUIRE(image->deep, "out of memory");
    for (size_t i = 0; i < image_size_in_bytes(image); i++) {
        image->deep[i] = image->pixels[i] * 257;
    }
}

TEST(the_lowest_of_sixteen_bits_fails_an_exact_comparison) {
    create_images(1, 1, RGBA(7, 130, 255, 200), RGBA(7, 130, 255, 200));
    add_16_bit_pixels(&a);
    assert_described(&EXACT, "identical");
    add_16_bit_pixels(&b);
    a.deep[3] = b.deep[3] = 65535;
    for (int sample = 0; sample < 65535; sample++) {
        a.deep[1] = sample;
        b.deep[1] = sample + 1;
        assert_int_equal(compare(&EXACT).differing_pixels, 1);
    }
    assert_int_equal(compare(&TYPICAL).broken, 0);
}

TEST(ignored_pixels_are_excluded_from_every_metric) {
    create_images(20, 10, GREY(0), GREY(0));
    fill(&b, (Region){12, 0, 8, 4}, GREY(255));
    Region regions[] = {{12, -5, INT_MAX, 9}, {10, 2, 4, 4}, {INT_MIN, 0, 5, 5}};
    const Tolerance tolerance = {.ignored = regions, .ignored_count = COUNT_OF(regions)};
    assert_int_equal(compare(&tolerance).compared_pixels, 200 - 32 - 16 + 4);
    assert_described(&tolerance, "identical outside the ignored regions");
    assert_json_has(&tolerance, "\"ignored\": [[12, -5, 2147483647, 9], [10, 2, 4, 4], ");
    regions[0] = (Region){0, 0, 20, 10};
    assert_described(&tolerance, "nothing was compared: every pixel is ignored");
    assert_json_has(&tolerance, "\"passed\": true");
}

// The functions below are a pixel-by-pixel reference implementation of the definition in compare.h.
// Values are in 255ths of an 8-bit step.
static int value_at(const Image *image, int x, int y, int c) {
    const uint8_t *pixel = image_pixel(image, x, y);
    return (c < 3 ? pixel[c] : 255) * pixel[3];
}

static bool is_explained(const Image *one, const Image *other, int x, int y, int c, int slack) {
    bool some_lower = false;
    bool some_higher = false;
    for (int v = y - 1; v <= y + 1; v++) {
        for (int u = x - 1; u <= x + 1; u++) {
            if (u >= 0 && v >= 0 && u < a.width && v < a.height) {
                some_lower |= value_at(other, u, v, c) <= value_at(one, x, y, c) + slack;
                some_higher |= value_at(other, u, v, c) >= value_at(one, x, y, c) - slack;
            }
        }
    }
    return some_lower && some_higher;
}

static double weight_at(int x, int y, int slack) {
    bool differs = false;
    bool explained = true;
    for (int c = 0; c < 4 && x < a.width && y < a.height; c++) {
        differs |= abs(value_at(&a, x, y, c) - value_at(&b, x, y, c)) > slack;
        explained &= is_explained(&a, &b, x, y, c, slack) && is_explained(&b, &a, x, y, c, slack);
    }
    return differs ? 1 - 0.5 * explained : 0;
}

static double window_at(int x, int y, int slack) {
    double sum = 0;
    for (int i = 0; i < WINDOW_SIDE * WINDOW_SIDE; i++) {
        sum += weight_at(x + i % WINDOW_SIDE, y + i / WINDOW_SIDE, slack);
    }
    return sum;
}

static void check_against_definition(int pixel_delta) {
    const int slack = pixel_delta * 255;
    size_t differing = 0;
    double worst = 0, squares = 0, shifts[4] = {0}, shift = 0;
    const int pixels = a.width * a.height;
    for (int i = 0; i < pixels; i++) {
        const int x = i % a.width, y = i / a.width;
        differing += weight_at(x, y, slack) > 0;
        worst = fmax(worst, window_at(x, y, slack));
        for (int c = 0; c < 4; c++) {
            const double difference = (value_at(&a, x, y, c) - value_at(&b, x, y, c)) / 255.0;
            squares += difference * difference;
            shifts[c] += difference / pixels;
        }
    }
    for (int c = 0; c < 4; c++) {
        shift = fmax(shift, fabs(shifts[c]));
    }
    const Comparison got = compare(&(Tolerance){.pixel_delta = pixel_delta});
    assert_int_equal(got.differing_pixels, differing);
    assert_near(got.window_pixels, worst, 0);
    assert_near(window_at(got.window_x, got.window_y, slack), worst, 0);
    assert_true(got.window_x == 0 || got.window_x + WINDOW_SIDE <= a.width);
    assert_near(got.mean_shift, shift, 1e-9);
    assert_near(255 * 255 / pow(10, got.psnr / 10), squares / (3 * pixels), 1e-7);
}

TEST(random_pictures_agree_with_the_definition) {
    const int sizes[][2] = {{1, 1},  {1, 9},   {9, 1},   {4, 4},  {31, 6},
                            {32, 7}, {33, 12}, {70, 17}, {7, 300}};
    uint32_t seed = 1;
    for (size_t i = 0; i < 4 * COUNT_OF(sizes); i++) {
        create_images(sizes[i / 4][0], sizes[i / 4][1], GREY(0), GREY(0));
        for (size_t j = 0; j < image_size_in_bytes(&a); j++) {
            seed = seed * 1664525 + 1013904223;
            a.pixels[j] = seed >> 24;
            b.pixels[j] = (seed >> 8 & 255) < (i % 2 ? 60U : 3U) ? seed >> 16 : a.pixels[j];
        }
        if (i % 4 >= 2) {
            add_16_bit_pixels(&b);
        }
        check_against_definition(0);
        check_against_definition(20);
    }
}

TEST(a_patch_is_counted_in_full_across_band_boundaries) {
    for (int y = 0; y <= 300 - WINDOW_SIDE; y++) {
        create_images(9, 300, GREY(0), GREY(0));
        fill(&b, (Region){2, y, WINDOW_SIDE, WINDOW_SIDE}, GREY(200));
        const Comparison got = compare(&TYPICAL);
        assert_int_equal(got.differing_pixels, WINDOW_SIDE * WINDOW_SIDE);
        assert_near(got.window_pixels, WINDOW_SIDE * WINDOW_SIDE, 0);
        assert_int_equal(got.window_y, y);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(equal_pictures_pass_with_no_flip_error),
        cmocka_unit_test(different_sizes_fail_and_say_so),
        cmocka_unit_test(a_small_patch_in_a_large_frame_exceeds_window_pixels),
        cmocka_unit_test(a_faint_tint_exceeds_mean_shift_and_rounding_does_not),
        cmocka_unit_test(a_pixel_share_at_the_limit_passes),
        cmocka_unit_test(a_moved_edge_counts_half),
        cmocka_unit_test(alpha_counts_and_invisible_color_does_not),
        cmocka_unit_test(the_lowest_of_sixteen_bits_fails_an_exact_comparison),
        cmocka_unit_test(ignored_pixels_are_excluded_from_every_metric),
        cmocka_unit_test(random_pictures_agree_with_the_definition),
        cmocka_unit_test(a_patch_is_counted_in_full_across_band_boundaries),
    };
    return cmocka_run_group_tests(tests, NULL, destroy_images);
}
