// Compares a light's ambient and specular factors, its shadow options and the clamped lighting rule
// with calculated pixel values.
#include "support/floor.h"

// A sun with N.L = 0.8 on the floor, and a roof outside the view whose shadow covers the floor's
// left half.
#define HALF_SHADOW                                                                                \
    "lights.0={'type': 'directional', 'direction': [0, -4, 3]}\n"                                  \
    "objects.1={'shape': 'plane', 'size': [4, 9], 'position': [-2, 10, -7.5]}\n"

TEST(a_light_has_ambient_and_specular_factors) {
    const Image *image =
        render(FLOOR_SCENE,
               HALF_SHADOW "lights.0.intensity=0.5\nlights.0.ambient=0.2\nmaterials.m.ambient=0.5");
    assert_grey(image, 5, 20, 0.5 * 0.2 * 0.5);
    assert_grey(image, 35, 20, 0.5 * 0.2 * 0.5 + 0.4);
    image = render(
        FLOOR_SCENE,
        "lights.0={'type': 'spot', 'position': [0, 2, 0], 'direction': [0, -1, 0], 'ambient': 1}");
    assert_grey(image, 20, 20, 0.5);
    assert_grey(image, 0, 20, 0);
    image =
        render(FLOOR_SCENE, HALF_SHADOW "materials.m={'color': 0, 'specular': 1, 'shading': "
                                        "'phong'}\nlights.0.specular=0.5\nlights.0.shininess=3");
    assert_grey(image, 35, 20, 0.5 * 0.8 * 0.8 * 0.8);
}

TEST(shadow_strength_scales_the_shadow) {
    const Image *image = render(FLOOR_SCENE, HALF_SHADOW "lights.0.shadow_strength=0.7");
    assert_grey(image, 5, 20, 0.3 * 0.8);
    assert_grey(image, 35, 20, 0.8);
    assert_grey(render(FLOOR_SCENE, HALF_SHADOW "display.shadows=false"), 5, 20, 0.8);
}

TEST(the_max_rule_is_exact) {
    // The rule is albedo x max(A, clamp(sum of S x (A_l + D_l))). A is the scene's ambient light,
    // A_l and D_l are a light's ambient and diffuse terms, and S is 0.5 in shadow.
    const char *scene =
        HALF_SHADOW "light_rule=max\nmaterials.m.color=[1,0.5,0.25]\nambient=%g\n"
                    "lights.0.intensity=0.5\nlights.0.ambient=0.2\nlights.0.shadow_strength=0.5\n"
                    "lights.1={'type': 'spot', 'position': [1.5, 1, 1.5], 'direction': [0, -1, 0], "
                    "'inner': 20, 'outer': 20,"
                    " 'attenuation': [1, 0, 0], 'intensity': %g, 'ambient': 0.5}";
    const double cases[][5] = {
        // A, the spot's intensity, and the expected levels in shadow, in the sun and in both
        // lights.
        {0.1, 0.2, 0.25, 0.5, 0.8},
        {0.4, 0.9, 0.4, 0.5, 1},
        {0.9, 0.2, 0.9, 0.9, 0.9}};
    const int pixels[][2] = {{5, 20}, {35, 20}, {35, 35}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Image *image = render(FLOOR_SCENE, text(scene, cases[i][0], cases[i][1]));
        for (size_t p = 0; p < 3; p++) {
            const double level = cases[i][2 + p];
            assert_linear(image, pixels[p][0], pixels[p][1], level, level / 2, level / 4);
        }
    }
    // A surface that faces away from a light counts as shadowed.
    assert_linear(
        render(FLOOR_SCENE, text("%s\nlights.0.direction=[0,1,0]", text(scene, 0.0, 0.0))), 5, 20,
        0.05, 0.025, 0.0125);
}

static int penumbra_width(const Image *image, int row) {
    int width = 0;
    for (int x = 0; x < image->width; x++) {
        width += image_pixel(image, x, row)[0] > 5 && image_pixel(image, x, row)[0] < 199;
    }
    return width;
}

TEST(filter_and_map_size_set_the_penumbra_width) {
    const char *scene = HALF_SHADOW
        "image.gamma=1\nimage.size=[410,410]\nlights.0.shadow_size=%d\nlights.0.shadow_filter=%s";
    assert_int_equal(penumbra_width(render(FLOOR_SCENE, text(scene, 64, "hard")), 200), 0);
    const int coarse = penumbra_width(render(FLOOR_SCENE, text(scene, 64, "pcf")), 200);
    assert_in_range(coarse, 12, 40);
    assert_in_range(penumbra_width(render(FLOOR_SCENE, text(scene, 256, "pcf")), 200),
                    coarse / 4 - 2, coarse / 4 + 2);
}

TEST(shadow_bias_can_be_overridden) {
    assert_grey(render(FLOOR_SCENE, HALF_SHADOW "lights.0.shadow_bias=10000"), 5, 20, 0.8);
    assert_grey(render(FLOOR_SCENE, HALF_SHADOW "lights.0.shadow_slope_bias=10000"), 5, 20, 0.8);
}

// Returns the fraction of a unit disc that lies to the left of a straight edge at `x`.
static double disc_fraction(double x) {
    x = fmin(fmax(x, -1), 1);
    return 0.5 + (x * sqrt(1 - x * x) + asin(x)) / M_PI;
}

// Across the shadow of a straight edge along Z, the light must follow the visible fraction of a
// disc-shaped source.
static void assert_penumbra(const char *light, double height, double radius) {
    const Image *image =
        render(FLOOR_SCENE,
               text("image.gamma=1\nimage.size=[205,205]\ncamera.position.1=0.5\nlights.0=%s\n"
                    "lights.0.shadow_filter=soft\nobjects.1={'shape': 'plane', 'size': [3, 6], "
                    "'position': [-1.5, %g, 0]}",
                    light, height));
    for (int x = 60; x < 145; x++) {
        double mean = 0;
        for (int y = 92; y < 112; y++) {
            mean += image_pixel(image, x, y)[0] / 255.0 / 20;
        }
        assert_near(mean, disc_fraction((x - 102) / 50.0 / radius), 0.1);
    }
}

TEST(soft_shadows_widen_with_distance_from_the_caster) {
    const char *sun = "{'type': 'directional', 'direction': [0, -1, 0], 'source_angle': 10}";
    assert_penumbra(sun, 2, 2 * tan(5 * M_PI / 180));
    assert_penumbra(sun, 6, 6 * tan(5 * M_PI / 180));
    const char *lamp =
        "{'type': 'point', 'position': [0, 12, 0], 'attenuation': [1, 0, 0], 'source_radius': 0.6}";
    assert_penumbra(lamp, 3, 0.6 * 3 / 9);
    assert_penumbra(lamp, 6, 0.6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_light_has_ambient_and_specular_factors),
        cmocka_unit_test(shadow_strength_scales_the_shadow),
        cmocka_unit_test(the_max_rule_is_exact),
        cmocka_unit_test(filter_and_map_size_set_the_penumbra_width),
        cmocka_unit_test(shadow_bias_can_be_overridden),
        cmocka_unit_test(soft_shadows_widen_with_distance_from_the_caster),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
