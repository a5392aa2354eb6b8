// The white-furnace test for glTF's material extensions. In uniform light, a white ball must be
// nowhere brighter than its surroundings, and as bright wherever it absorbs nothing.
#include "support/floor.h"

#define CLEARCOAT "'clearcoat': 1, 'clearcoat_roughness': ROUGH,"
#define SHEEN "'sheen_color': 1, 'sheen_roughness': ROUGH,"
#define ANISOTROPY "'anisotropy_strength': 0.8,"
#define LEAF "'diffuse_transmission': 0.6,"
#define FILM "'iridescence': 1, 'iridescence_ior': 1.4,"

// Returns the keys with each ROUGH replaced by a number.
static const char *roughened(const char *keys, double roughness) {
    for (const char *at = strstr(keys, "ROUGH"); at; at = strstr(keys, "ROUGH")) {
        keys = text("%.*s%g%s", (int)(at - keys), keys, roughness, at + strlen("ROUGH"));
    }
    return keys;
}

// The ball shows every viewing angle. `kept` is the least share that any channel may reflect.
static void assert_furnace(const char *keys, double kept) {
    write_png("even.png", 2, 1, (uint8_t[]){188, 188, 188, 255, 188, 188, 188, 255});
    const double radiance = 0.5029;
    const char *const lights[] = {"environment={'map': 'even.png', 'visible': true}",
                                  "ambient=0.5029\nimage.background=0.5029"};
    const double roughnesses[] = {0, 0.2, 0.5, 1};
    for (size_t i = 0; i < COUNT_OF(lights) * COUNT_OF(roughnesses); i++) {
        const char *material =
            roughened(text("%s 'color': 1, 'roughness': ROUGH", keys), roughnesses[i / 2]);
        const Image *image =
            render(FLOOR_SCENE, text("objects.0={'shape': 'sphere', 'radius': 2.01, 'material': "
                                     "'m'}\nmaterials.m={%s}\n%s",
                                     material, lights[i % 2]));
        for (size_t at = 0; at < image_size_in_bytes(image); at++) {
            const int value = image->pixels[at];
            REQUIRE(at % 4 == 3 || (value <= 188 + 1 && value >= srgb_byte(radiance * kept) - 1),
                    "%s shows %d at pixel %zu, not 188", material, value, at / 4);
        }
    }
}

TEST(colourless_lobes_keep_all_the_light) {
    const char *const lobes[] = {
        "'ior': 1,",
        "'ior': 2.42,",
        "'specular_factor': 0.3,",
        "'specular_color': 50,",
        CLEARCOAT,
        CLEARCOAT "'metallic': 1,",
        SHEEN,
        ANISOTROPY,
        ANISOTROPY "'metallic': 1,",
        LEAF,
        "'ior': 2, 'specular_factor': 0.7," CLEARCOAT SHEEN ANISOTROPY LEAF,
    };
    for (size_t i = 0; i < COUNT_OF(lobes); i++) {
        assert_furnace(lobes[i], 1);
    }
}

// glTF dims the base by the largest channel of a coloured reflection, so the others lose the
// difference.
TEST(coloured_lobes_lose_no_more_than_their_tint) {
    assert_furnace("'specular_color': [5, 1, 0],", 1 - 5 * 0.04);
    assert_furnace("'sheen_color': [0.3, 0.2, 0.1], 'sheen_roughness': ROUGH,", 1 - 0.2);
    assert_furnace(FILM, 0.9);
    assert_furnace(FILM "'metallic': 1,", 0.9);
    assert_furnace(
        FILM "'ior': 1.6, 'specular_color': [1, 0.5, 1]," CLEARCOAT SHEEN ANISOTROPY LEAF, 0.9);
}

// The specification takes the reflectance off the diffuse colour, and dims that by Fresnel again.
TEST(specular_glossiness_loses_no_more_than_its_reflectance) {
    assert_furnace("'glossiness': ROUGH, 'specular': 0,", 1);
    assert_furnace("'glossiness': ROUGH, 'specular': 0.04,", 0.96);
    assert_furnace("'glossiness': ROUGH, 'specular': 1,", 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(colourless_lobes_keep_all_the_light),
        cmocka_unit_test(coloured_lobes_lose_no_more_than_their_tint),
        cmocka_unit_test(specular_glossiness_loses_no_more_than_its_reflectance),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
