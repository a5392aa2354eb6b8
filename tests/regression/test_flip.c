#include "image/srgb.h"
#include "regression/compare/compare.h"
#include "regression/compare/flip_math.h"
#include "regression/compare/heat.h"
#include "support/check.h"

#define RGBA(...) ((const uint8_t[4]){__VA_ARGS__})
#define GREY(level) RGBA(level, level, level, 255)

static const Tolerance EXACT = {0};

static Image a, b, heat;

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
    image_destroy(&heat);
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

static Comparison measure(const Image *first, const Image *second, const Tolerance *tolerance) {
    image_destroy(&heat);
    Comparison comparison;
    Error error;
    assert_ok(compare_images(first, second, tolerance, &comparison, &error), error);
    assert_ok(compare_add_flip(first, second, tolerance, &comparison, &heat, &error), error);
    assert_true(comparison.has_flip);
    return comparison;
}

static double flat_error(const uint8_t first[4], const uint8_t second[4]) {
    create_images(3, 2, first, second);
    return measure(&a, &b, &EXACT).flip_mean;
}

static double lightness(double luminance) {
    return luminance > 216 / 24389.0 ? 116 * cbrt(luminance) - 16 : luminance * 24389 / 27;
}

// Greys differ in lightness alone. Green and blue are (87.735, -86.183, 83.179) and (32.297,
// 79.188, -107.860) in L*a*b*; after Hunt's adjustment, their HyAB distance is 203.30.
static double grey_error(double luminance, double other) {
    const double distance = pow(fabs(lightness(luminance) - lightness(other)) / 203.30, 0.7);
    return distance < 0.4 ? distance * 0.95 / 0.4 : 0.95 + 0.05 * (distance - 0.4) / 0.6;
}

TEST(flat_colors_have_the_calculated_error) {
    assert_near(flat_error(GREY(0), GREY(255)), grey_error(0, 1), 1e-4);
    assert_near(flat_error(GREY(0), GREY(5)), grey_error(0, 5 / 255.0 / 12.92), 1e-4);
    assert_near(flat_error(GREY(128), GREY(255)), grey_error(0.2158605, 1), 1e-4);
    assert_near(flat_error(RGBA(0, 255, 0, 255), RGBA(0, 0, 255, 255)), 1, 1e-4);
    assert_near(flat_error(GREY(77), GREY(77)), 0, 0);
}

// The largest error of a white dot or half-plane on black, from the paper's two-dimensional
// kernels. The dot is a point feature, and the half-plane an edge.
static double white_on_black_error(bool dot) {
    const double deviation = 0.041 * 67;
    double worst = 0;
    for (int offset = 0; offset <= (dot ? 0 : 10); offset++) {
        // Element 0 of each pair is the sum over white pixels, and element 1 is the normalising
        // sum.
        double blur[2] = {0}, edge[2] = {0}, point[2][2] = {{0}};
        for (int i = 0; i < 21 * 21; i++) {
            const int x = i % 21 - 10, y = i / 21 - 10, square = x * x + y * y;
            const bool white = dot ? square == 0 : x >= -offset;
            const double g =
                abs(x) < 10 && abs(y) < 10 ? exp(-square / (2 * deviation * deviation)) : 0;
            const double second = (x * x / (deviation * deviation) - 1) * g;
            const double sensitivity = exp(-M_PI * M_PI * square / (67 * 67 * 0.0047));
            blur[0] += white * sensitivity;
            blur[1] += sensitivity;
            edge[0] += white * x * g;
            edge[1] += abs(x) * g / 2;
            point[second > 0][0] += white * second;
            point[second > 0][1] += fabs(second);
        }
        const double along_x = point[0][0] / point[0][1] + point[1][0] / point[1][1];
        const double feature = fmax(fabs(edge[0] / edge[1]), hypot(along_x, dot * along_x));
        worst = fmax(worst, pow(grey_error(0, blur[0] / blur[1]), 1 - sqrt(feature / M_SQRT2)));
    }
    return worst;
}

TEST(points_and_edges_have_the_calculated_error) {
    create_images(41, 41, GREY(0), GREY(0));
    fill(&b, (Region){20, 20, 1, 1}, GREY(255));
    assert_near(measure(&a, &b, &EXACT).flip_max, white_on_black_error(true), 1e-4);
    fill(&b, (Region){20, 0, 21, 41}, GREY(255));
    assert_near(measure(&a, &b, &EXACT).flip_max, white_on_black_error(false), 1e-4);
}

TEST(alpha_changes_are_detected_for_any_color) {
    assert_near(flat_error(GREY(0), RGBA(0, 0, 0, 0)), grey_error(0, 1), 1e-4);
    assert_near(flat_error(GREY(255), RGBA(255, 255, 255, 128)), grey_error(0.2158605, 1), 1e-4);
    assert_near(flat_error(RGBA(255, 0, 0, 0), RGBA(0, 9, 99, 0)), 0, 0);
}

TEST(a_spot_has_the_same_local_error_wherever_it_is) {
    const int positions[][2] = {{30, 30}, {63, 64}, {56, 71}, {127, 20}};
    double first = 0;
    for (int i = 0; i < 4; i++) {
        const int x = positions[i][0], y = positions[i][1];
        create_images(150, 100, GREY(90), GREY(90));
        fill(&b, (Region){x, y, 1, 1}, RGBA(255, 0, 255, 255));
        const double sum = measure(&a, &b, &EXACT).flip_mean * 150 * 100;
        first = i == 0 ? sum : first;
        assert_true(sum > 1);
        assert_near(sum, first, 1e-9);
        assert_memory_not_equal(image_pixel(&heat, x, y), GREY(0), 4);
        const Region footprint = {x - 10, y - 10, 21, 21};
        fill(&heat, footprint, GREY(0));
        fill(&a, (Region){0, 0, 150, 100}, GREY(0));
        assert_memory_equal(heat.pixels, a.pixels, image_size_in_bytes(&a));
    }
}

TEST(results_do_not_depend_on_image_order_or_thread_count) {
    create_images(70, 200, GREY(0), GREY(0));
    uint32_t seed = 1;
    for (size_t i = 0; i < image_size_in_bytes(&a); i++) {
        seed = seed * 1664525 + 1013904223;
        a.pixels[i] = seed >> 24;
        b.pixels[i] = seed >> 16;
    }
    setenv("GNOMON_THREADS", "1", 1);
    const Comparison one = measure(&a, &b, &EXACT);
    Image first_heat = heat;
    heat = (Image){0};
    setenv("GNOMON_THREADS", "3", 1);
    const Comparison other = measure(&b, &a, &EXACT);
    unsetenv("GNOMON_THREADS");
    assert_true(one.flip_mean > 0.1);
    assert_near(other.flip_mean, one.flip_mean, 0);
    assert_near(other.flip_max, one.flip_max, 0);
    assert_memory_equal(heat.pixels, first_heat.pixels, image_size_in_bytes(&heat));
    image_destroy(&first_heat);
}

TEST(ignored_regions_are_grey_and_do_not_affect_the_error) {
    create_images(100, 30, GREY(0), GREY(0));
    Region region = {60, 5, 10, 10};
    const Tolerance tolerance = {.ignored = &region, .ignored_count = 1};
    fill(&b, region, GREY(255));
    assert_near(measure(&a, &b, &tolerance).flip_max, 0, 0);
    assert_memory_equal(image_pixel(&heat, 69, 14), GREY(96), 4);
    assert_memory_equal(image_pixel(&heat, 70, 14), GREY(0), 4);

    fill(&b, (Region){0, 0, 5, 5}, GREY(255));
    const double partly = measure(&a, &b, &tolerance).flip_mean;
    fill(&b, region, GREY(0));
    assert_near(partly * 2900, measure(&a, &b, &EXACT).flip_mean * 3000, 1e-9);
    region = (Region){-1, -1, 999, 999};
    assert_near(measure(&a, &b, &tolerance).flip_mean, 0, 0);
}

TEST(different_sizes_are_refused) {
    create_images(4, 4, GREY(0), GREY(0));
    b.height = 3;
    Error error;
    assert_false(compare_add_flip(&a, &b, &EXACT, &(Comparison){0}, &heat, &error));
    assert_null(heat.pixels);
}

TEST(heat_map_lightness_increases_evenly) {
    HeatColors colors;
    heat_colors_init(&colors);
    double last = -1;
    for (int i = 0; i < HEAT_STEPS; i += 3) {
        const uint8_t *color = colors.steps[i];
        const double now = lightness(0.2126 * srgb_to_linear(color[0] / 255.0F) +
                                     0.7152 * srgb_to_linear(color[1] / 255.0F) +
                                     0.0722 * srgb_to_linear(color[2] / 255.0F));
        assert_true(now > last);
        assert_near(now, i / 2.55, 5);
        last = now;
    }
}

TEST(the_vector_arithmetic_agrees_with_libm) {
    for (int i = 0; i < 1000; i++) {
        const float x = 1e-4F * powf(1.015F, (float)i);
        const float exponent = (float)(i % 11) / 10;
        assert_near(cube_root(x) / cbrtf(x), 1, 1e-6);
        assert_near(power(x, exponent) / powf(x, exponent), 1, 2e-6);
    }
    assert_near(power(0, 0.1F), 0, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(flat_colors_have_the_calculated_error),
        cmocka_unit_test(points_and_edges_have_the_calculated_error),
        cmocka_unit_test(alpha_changes_are_detected_for_any_color),
        cmocka_unit_test(a_spot_has_the_same_local_error_wherever_it_is),
        cmocka_unit_test(results_do_not_depend_on_image_order_or_thread_count),
        cmocka_unit_test(ignored_regions_are_grey_and_do_not_affect_the_error),
        cmocka_unit_test(different_sizes_are_refused),
        cmocka_unit_test(heat_map_lightness_increases_evenly),
        cmocka_unit_test(the_vector_arithmetic_agrees_with_libm),
    };
    return cmocka_run_group_tests(tests, NULL, destroy_images);
}
