// Tests transmission, volume and dispersion against calculated pixels.
#include "support/floor.h"

// The floor glows, and nothing lights the glass, so that all that is seen has come through it.
#define GLOWING "materials.m={'shading': 'unlit', 'color': 0.5}\n"
#define PANE(index, placement, keys)                                                               \
    "objects." index "={'shape': 'plane', 'size': 6, " placement                                   \
    ", 'material': {'transmission': 1, 'roughness': 0, " keys "}}\n"
#define LEVEL "'position': [0, 1, 0]"
// With specular_factor 0, nothing is lost to reflection.
#define CLEAR "'specular_factor': 0"

// The floor's brightness rises evenly from 0 at x = -5 to 1 at x = 5.
static const char *ramp_floor(void) {
    write_text("ramp.obj",
               "v -5 0 -5 0 0 0\nv -5 0 5 0 0 0\nv 5 0 5 1 1 1\nv 5 0 -5 1 1 1\nf 1 2 3 4\n");
    return "objects.0={'model': 'ramp.obj', 'material': {'shading': 'unlit', 'color': 1}}\n";
}

static double ramp(double x) {
    return (x + 5) / 10;
}

// How far along x a vertical ray moves in glass that is turned by `degrees` about z, by Snell's
// law.
static double sideways(double degrees, double ior, double thickness) {
    const double incidence = degrees * M_PI / 180;
    return thickness * sin(incidence - asin(sin(incidence) / ior));
}

TEST(thin_glass_passes_its_colour_of_what_it_does_not_reflect) {
    const double iors[] = {1, 1.5, 2.42};
    for (size_t i = 0; i < COUNT_OF(iors); i++) {
        const double passed = 0.5 * (1 - pow((iors[i] - 1) / (iors[i] + 1), 2));
        const Image *image =
            render(FLOOR_SCENE,
                   text(GLOWING PANE("1", LEVEL, "'color': [1, 0.5, 0.2], 'ior': %f"), iors[i]));
        assert_linear(image, 20, 20, passed, 0.5 * passed, 0.2 * passed);
    }
}

TEST(the_transmission_map_and_metal_reduce_what_passes) {
    write_png("red.png", 1, 1, (uint8_t[]){153, 255, 0, 255});
    assert_grey(
        render(FLOOR_SCENE, GLOWING PANE("1", LEVEL, CLEAR ", 'transmission_map': 'red.png'")), 20,
        20, 0.5 * 0.6);
    assert_grey(render(FLOOR_SCENE, GLOWING PANE("1", LEVEL, "'metallic': 1")), 20, 20, 0);
}

TEST(a_volume_absorbs_by_beers_law) {
    write_png("green.png", 1, 1, (uint8_t[]){0, 102, 255, 255});
    const char *volume = GLOWING PANE("1", LEVEL ", 'scale': %f",
                                      CLEAR ", 'thickness': 1.5, 'attenuation_distance': 0.5,"
                                            " 'attenuation_color': [0.9, 0.7, 0.5]%s");
    const struct {
        double scale;
        const char *map;
        double distances;
    } cases[] = {{1, "", 3}, {2, "", 6}, {1, ", 'thickness_map': 'green.png'", 1.2}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const double n = cases[i].distances;
        assert_linear(render(FLOOR_SCENE, text(volume, cases[i].scale, cases[i].map)), 20, 20,
                      0.5 * pow(0.9, n), 0.5 * pow(0.7, n), 0.5 * pow(0.5, n));
    }
}

#define TILTED "'position': [0, 2, 0], 'rotation': [0, 0, 35]"

TEST(a_volume_refracts_by_snells_law_and_a_thin_wall_does_not) {
    const char *wedge = "%s" PANE("1", TILTED, CLEAR ", 'ior': %f, 'thickness': %f");
    const double cases[][2] = {{1.5, 0}, {1.5, 2}, {2.4, 2}, {1.33, 3}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Image *image =
            render(FLOOR_SCENE, text(wedge, ramp_floor(), cases[i][0], cases[i][1]));
        for (int x = 8; x < 30; x++) {
            assert_grey(image, x, 20,
                        ramp((x - 20) / 10.0 + sideways(35, cases[i][0], cases[i][1])));
        }
    }
}

TEST(dispersion_bends_blue_more_than_red) {
    const Image *image =
        render(FLOOR_SCENE, text("%s" PANE("1", TILTED, CLEAR ", 'thickness': 3, 'dispersion': 20"),
                                 ramp_floor()));
    // An Abbe number of 1 spreads the index from red to blue by all of ior - 1.
    assert_linear(image, 10, 20, ramp(-1 + sideways(35, 1.25, 3)), ramp(-1 + sideways(35, 1.5, 3)),
                  ramp(-1 + sideways(35, 1.75, 3)));
}

TEST(glass_refracts_and_tints_other_glass) {
    const char *panes =
        "%simage.antialias=%s\n" PANE("1", TILTED, CLEAR ", 'thickness': 1, 'color': [1, 0.8, 0.5]")
        // This one crosses the other, so each is in front on one side.
        PANE("2", "'position': [0, 2, 0], 'rotation': [0, 0, 20]",
             CLEAR ", 'thickness': 2, 'color': [0.5, 1, 0.9]");
    for (int msaa = 0; msaa < 2; msaa++) {
        const Image *image = render(FLOOR_SCENE, text(panes, ramp_floor(), msaa ? "msaa" : "none"));
        for (int x = 8; x <= 28; x += 20) {
            const double seen = ramp((x - 20) / 10.0 + sideways(35, 1.5, 1) + sideways(20, 1.5, 2));
            assert_linear(image, x, 20, 0.5 * seen, 0.8 * seen, 0.45 * seen);
        }
    }
}

TEST(blended_surfaces_show_behind_and_in_front_of_glass) {
    const char *veil = GLOWING PANE(
        "1", LEVEL,
        CLEAR ", 'color': 0.5") "objects.2={'shape': 'plane', 'size': 6, 'position': [0, 1, 0], "
                                "'rotation': [0, 0, 10],"
                                " 'material': {'shading': 'unlit', 'color': 1, 'opacity': 0.4}}";
    const Image *image = render(FLOOR_SCENE, veil);
    assert_grey(image, 10, 20, 0.5 * (0.4 + 0.6 * 0.5));
    assert_grey(image, 30, 20, 0.4 + 0.6 * 0.5 * 0.5);
}

// The number of pixels along the middle row that are neither nearly black nor nearly white.
static int edge_width(const Image *image) {
    int width = 0;
    for (int x = 0; x < image->width; x++) {
        const int value = image_pixel(image, x, image->height / 2)[0];
        width += value > srgb_byte(0.1) && value < srgb_byte(0.9);
    }
    return width;
}

TEST(roughness_blurs_in_proportion_to_its_square) {
    const char *edge = "image.size=[768, 768]\nmaterials.m.shading=unlit\n"
                       "objects.0.position=[2.05, 0, 0]\n" PANE(
                           "1", LEVEL, CLEAR) "objects.1.material.roughness=%f";
    assert_int_equal(edge_width(render(FLOOR_SCENE, text(edge, 0.0))), 0);
    const int narrow = edge_width(render(FLOOR_SCENE, text(edge, 0.4)));
    const Image *rough = render(FLOOR_SCENE, text(edge, 0.8));
    assert_in_range(edge_width(rough), 3 * narrow, 5 * narrow);
    assert_in_range(narrow, 5, 25);
    assert_near(image_pixel(rough, 384, 384)[0], srgb_byte(0.5), 4);
}

TEST(what_is_in_front_of_glass_does_not_show_in_it) {
    const Image *image =
        render(FLOOR_SCENE,
               GLOWING PANE("1", TILTED,
                            CLEAR ", 'thickness': 3") "objects.1.material.roughness=0.3\nobjects.0."
                                                      "size=20\nobjects.2={'shape': 'plane', "
                                                      "'position': [0, 4.5, 0], 'material': "
                                                      "{'shading': 'unlit', 'color': [1, 0, 0]}}");
    for (int x = 0; x < 15; x++) {
        assert_grey(image, x, 20, 0.5);
    }
}

TEST(on_a_transparent_background_alpha_is_what_the_glass_holds_back) {
    const char *alone = "image.background=transparent\n" PANE("0", LEVEL, CLEAR ", 'color': %s");
    assert_int_equal(image_pixel(render(FLOOR_SCENE, text(alone, "1")), 20, 20)[3], 0);
    assert_bytes(render(FLOOR_SCENE, text(alone, "0.6")), 20, 20, 0, 0, 0, 102, 1);
    const uint8_t *blue = image_pixel(render(FLOOR_SCENE, text(alone, "[0.2, 0.2, 1]")), 20, 20);
    assert_near(blue[3], 0.8 * 255, 1);
    assert_true(blue[0] == 0 && blue[2] > 250);
}

TEST(glass_passes_the_white_furnace_test) {
    const char *materials[] = {"'roughness': 0", "'roughness': 0.5, 'thickness': 1",
                               "'roughness': 1, 'ior': 2.4, 'thickness': 2, 'dispersion': 5",
                               "'roughness': 0.2, 'clearcoat': 1"};
    for (size_t i = 0; i < COUNT_OF(materials); i++) {
        const Image *image = render(
            FLOOR_SCENE, text("ambient=0.5\nimage.background=0.5\nobjects.0={'shape': 'sphere', "
                              "'radius': 2, 'material': {'transmission': 1, %s}}",
                              materials[i]));
        for (int x = 0; x < 41; x++) {
            assert_grey(image, x, 20, 0.5);
        }
    }
}

TEST(tiles_refract_what_is_in_other_tiles) {
    const char *scene =
        text("%simage.size=[200, 200]\n" PANE(
                 "1", TILTED, "'thickness': 6") "objects.2={'shape': 'sphere', 'position': [0, "
                                                "3.5, 0], 'material': {'transmission': 1, "
                                                "'thickness': 1, 'roughness': 0.3}}",
             ramp_floor());
    const Image *whole = render(FLOOR_SCENE, scene);
    setenv("GNOMON_TILE", "64", 1);
    const Image *tiled = render(FLOOR_SCENE, scene);
    unsetenv("GNOMON_TILE");
    assert_int_equal(count_different(whole, tiled, 1), 0);
}

TEST(a_clear_window_stays_sharp_in_a_very_large_picture) {
    const char *scene =
        "image.size=[9000, 8]\ncamera.ortho_height=0.004\nmaterials.m.shading=unlit\n"
        "objects.0.position=[2.05, 0, 0]\n" PANE("1", LEVEL, CLEAR);
    const Image *image = render(FLOOR_SCENE, scene);
    assert_grey(image, 4499, 4, 0);
    assert_grey(image, 4500, 4, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(thin_glass_passes_its_colour_of_what_it_does_not_reflect),
        cmocka_unit_test(the_transmission_map_and_metal_reduce_what_passes),
        cmocka_unit_test(a_volume_absorbs_by_beers_law),
        cmocka_unit_test(a_volume_refracts_by_snells_law_and_a_thin_wall_does_not),
        cmocka_unit_test(dispersion_bends_blue_more_than_red),
        cmocka_unit_test(glass_refracts_and_tints_other_glass),
        cmocka_unit_test(blended_surfaces_show_behind_and_in_front_of_glass),
        cmocka_unit_test(roughness_blurs_in_proportion_to_its_square),
        cmocka_unit_test(what_is_in_front_of_glass_does_not_show_in_it),
        cmocka_unit_test(on_a_transparent_background_alpha_is_what_the_glass_holds_back),
        cmocka_unit_test(glass_passes_the_white_furnace_test),
        cmocka_unit_test(tiles_refract_what_is_in_other_tiles),
        cmocka_unit_test(a_clear_window_stays_sharp_in_a_very_large_picture),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
