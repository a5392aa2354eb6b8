// Each map of glTF's material extensions must draw like its factor times the right channel.
#include "support/floor.h"

// A ball that is lit from the front and from behind.
static const Image *draw_ball(const char *changes) {
    return render(FLOOR_SCENE,
                  text("objects.0={'shape': 'sphere', 'radius': 2, 'material': 'm'}\nambient=0.1\n"
                       "lights=[{'type': 'directional', 'direction': [1, -1, 0], 'shadows': false},"
                       " {'type': 'directional', 'direction': [-0.2, 1, 0], 'shadows': false, "
                       "'intensity': 0.4}]\n"
                       "materials.m={'color': 0.2, 'roughness': 0.4, %s}",
                       changes));
}

// The map's texel is (0.2, 0.4, 0.8, 0.6), or (0.0331, 0.1329, 0.6038) as sRGB.
TEST(each_map_multiplies_its_factor) {
    write_png("t.png", 1, 1, (uint8_t[]){51, 102, 204, 153});
    const struct {
        const char *others, *key, *given, *product;
    } cases[] = {
        {"'ior': 3,", "specular_factor", "0.5", "0.3"},
        {"", "specular_color", "10", "[0.331, 1.329, 6.038]"},
        {"'clearcoat_roughness': 0.3,", "clearcoat", "0.9", "0.18"},
        {"'clearcoat': 1,", "clearcoat_roughness", "0.8", "0.32"},
        {"'sheen_roughness': 0.5,", "sheen_color", "0.5", "[0.01655, 0.06645, 0.3019]"},
        {"'sheen_color': 1,", "sheen_roughness", "0.5", "0.3"},
        {"'iridescence_ior': 2,", "iridescence", "0.9", "0.18"},
        {"", "diffuse_transmission", "0.5", "0.3"},
        {"'diffuse_transmission': 1,", "diffuse_transmission_color", "0.5",
         "[0.01655, 0.06645, 0.3019]"},
        {"'specular': 0.3,", "glossiness", "0.9", "0.54"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *others = cases[i].others;
        const char *key = cases[i].key;
        const Image *mapped =
            draw_ball(text("%s '%s': %s, '%s_map': 't.png'", others, key, cases[i].given, key));
        const Image *product = draw_ball(text("%s '%s': %s", others, key, cases[i].product));
        const Image *given = draw_ball(text("%s '%s': %s", others, key, cases[i].given));
        REQUIRE(count_different(mapped, product, 1) == 0 && count_different(mapped, given, 4) > 9,
                "%s", key);
    }
}

TEST(the_film_thickness_map_chooses_between_two_factors) {
    write_png("t.png", 1, 1, (uint8_t[]){51, 102, 204, 153});
    const char *film = "'iridescence': 1, 'iridescence_ior': 2, 'iridescence_thickness_minimum': "
                       "200, 'iridescence_thickness_maximum': %s";
    const Image *mapped = draw_ball(text(film, "450, 'iridescence_thickness_map': 't.png'"));
    assert_int_equal(count_different(mapped, draw_ball(text(film, "300")), 1), 0);
    assert_true(count_different(mapped, draw_ball(text(film, "450")), 4) > 9);
}

TEST(the_specular_map_multiplies_the_reflectance_of_specular_glossiness) {
    write_png("t.png", 1, 1, (uint8_t[]){51, 102, 204, 153});
    const Image *mapped = draw_ball("'glossiness': 0.5, 'specular': 0.5, 'specular_map': 't.png'");
    const Image *product = draw_ball("'glossiness': 0.5, 'specular': [0.01655, 0.06645, 0.3019]");
    assert_int_equal(count_different(mapped, product, 1), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_map_multiplies_its_factor),
        cmocka_unit_test(the_film_thickness_map_chooses_between_two_factors),
        cmocka_unit_test(the_specular_map_multiplies_the_reflectance_of_specular_glossiness),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
