// Area lights, against form factors and numerical integrals.
#include "support/floor.h"

#define PANEL                                                                                      \
    "lights.0={'type': 'area', 'position': [0, 1, 0], 'direction': [0, -1, 0], 'size': [2, 1]}\n"

// With several samples, each part of the light is seen from its own place in these large pixels.
TEST(a_floor_shows_the_form_factor_with_any_number_of_samples) {
    const int counts[] = {1, 16};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        const Image *image = render(FLOOR_SCENE, text(PANEL "image.samples=%d", counts[i]));
        for (int x = 2; x < 41; x += 6) {
            for (int y = 2; y < 41; y += 6) {
                assert_near(linear_at(image, x, y, 0),
                            form_factor((x - 20) / 10.0, (y - 20) / 10.0, 2, 1, 1),
                            i ? 0.01 : 0.003);
            }
        }
    }
    assert_grey(render(FLOOR_SCENE, PANEL "image.samples=7"), 20, 20, form_factor(0, 0, 2, 1, 1));
}

TEST(a_light_that_fills_the_sky_shows_its_radiance) {
    assert_linear(render(FLOOR_SCENE, PANEL "lights.0.size=1000\nlights.0.color=[0.2, 0.4, 0.8]"),
                  5, 30, 0.2, 0.4, 0.8);
}

TEST(a_small_and_distant_light_keeps_its_precision) {
    const Image *image =
        render(FLOOR_SCENE,
               PANEL "lights.0.position=[30, 40, 0]\nlights.0.size=0.05\nlights.0.intensity=2e6");
    assert_grey(image, 20, 20, 2e6 * 0.05 * 0.05 * 0.8 * 0.8 / (M_PI * 50 * 50));
}

TEST(up_turns_the_rectangle) {
    assert_grey(render(FLOOR_SCENE, PANEL "lights.0.up=[1, 0, 0]"), 30, 20,
                form_factor(1, 0, 1, 2, 1));
}

// The light is a wall that reaches as far below the floor as above it.
TEST(only_the_part_above_the_horizon_counts_and_only_in_front) {
    const Image *image = render(
        FLOOR_SCENE,
        "lights.0={'type': 'area', 'position': [0, 0, 0], 'target': [1, 0, 0], 'size': [2, 3]}");
    double sum = 0;
    for (int row = 0; row < 200; row++) {
        for (int column = 0; column < 200; column++) {
            const double y = (row + 0.5) / 200 * 1.5;
            const double z = (column + 0.5) / 100 - 1;
            sum += 0.5 * y / (M_PI * pow(0.25 + y * y + z * z, 2)) * 3 / (200 * 200);
        }
    }
    assert_grey(image, 25, 20, sum);
    assert_grey(image, 15, 20, 0);
}

#define METAL "materials.m={'color': 1, 'metallic': 1, 'roughness': %g}\n"

TEST(the_camera_does_not_see_it_and_a_mirror_does) {
    const char *const looks[] = {"none", "photo"};
    for (size_t i = 0; i < COUNT_OF(looks); i++) {
        const Image *image =
            render(FLOOR_SCENE, text(PANEL METAL "lights.0.intensity=0.5\nlook=%s", 0.0, looks[i]));
        assert_grey(image, 20, 20, 0.5);
        assert_grey(image, 28, 23, 0.5);
        assert_grey(image, 32, 20, 0);
        assert_grey(image, 20, 27, 0);
    }
    assert_grey(render(FLOOR_SCENE, PANEL "lights.0.direction=[0, 1, 0]"), 20, 20, 0);
}

// The GGX BRDF of white metal, seen from straight above at (x, 0, 0), integrated over the panel.
static double highlight(double x, double roughness) {
    const double a2 = pow(roughness, 4);
    double sum = 0;
    for (int row = 0; row < 200; row++) {
        for (int column = 0; column < 400; column++) {
            const double squared =
                pow((column + 0.5) / 200 - 1 - x, 2) + pow((row + 0.5) / 200 - 0.5, 2) + 1;
            const double cosine = 1 / sqrt(squared);
            const double d = (1 + cosine) / 2 * (a2 - 1) + 1;
            const double masking = 0.5 / (cosine + sqrt(cosine * cosine * (1 - a2) + a2));
            sum += a2 / (M_PI * d * d) * masking * cosine * cosine / squared / (200 * 200);
        }
    }
    return sum;
}

TEST(rough_highlights_are_near_the_integral_of_ggx) {
    for (int tenths = 2; tenths <= 10; tenths += 2) {
        const Image *image = render(FLOOR_SCENE, text(PANEL METAL, tenths / 10.0));
        const double peak = highlight(0, tenths / 10.0);
        for (int x = 20; x <= 38; x += 6) {
            assert_near(linear_at(image, x, 20, 0), highlight((x - 20) / 10.0, tenths / 10.0),
                        0.1 * peak);
        }
    }
}

// A screen at half the height covers x < 0, so from x the light is hidden where its own x is < -x.
TEST(the_penumbra_is_the_form_factor_of_what_is_not_hidden) {
    const Image *image = render(
        FLOOR_SCENE, PANEL "image.samples=64\ncamera.position=[0, 0.4, 0]\n"
                           "objects.1={'shape': 'plane', 'size': 20, 'position': [-10, 0.5, 0]}");
    for (int x = 6; x <= 34; x += 4) {
        const double at = (x - 20) / 10.0;
        const double edge = fmin(fmax(-at, -1), 1);
        assert_near(linear_at(image, x, 20, 0), form_factor(at - (1 + edge) / 2, 0, 1 - edge, 1, 1),
                    0.015);
    }
}

TEST(it_needs_a_place_and_an_aim) {
    assert_refused(FLOOR_SCENE, "lights.0={'type': 'area', 'direction': [0, -1, 0]}",
                   "an area light needs \"position\"");
    assert_refused(FLOOR_SCENE, "lights.0={'type': 'area', 'position': [0, 1, 0]}",
                   "needs \"direction\" or \"target\"");
    assert_refused(FLOOR_SCENE, PANEL "lights.0.attenuation=[1, 0, 0]", "attenuation");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_floor_shows_the_form_factor_with_any_number_of_samples),
        cmocka_unit_test(a_light_that_fills_the_sky_shows_its_radiance),
        cmocka_unit_test(a_small_and_distant_light_keeps_its_precision),
        cmocka_unit_test(up_turns_the_rectangle),
        cmocka_unit_test(only_the_part_above_the_horizon_counts_and_only_in_front),
        cmocka_unit_test(the_camera_does_not_see_it_and_a_mirror_does),
        cmocka_unit_test(rough_highlights_are_near_the_integral_of_ggx),
        cmocka_unit_test(the_penumbra_is_the_form_factor_of_what_is_not_hidden),
        cmocka_unit_test(it_needs_a_place_and_an_aim),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
