// A material that uses none of glTF's material extensions must not pay for them.
#include "support/floor.h"

static Buffer sources;
static PFNGLSHADERSOURCEPROC real_shader_source;

static void record_source(GLuint shader, GLsizei count, const GLchar *const *strings,
                          const GLint *lengths) {
    buffer_append_text(&sources, strings[0]);
    real_shader_source(shader, count, strings, lengths);
}

// Draws the floor, and leaves in `sources` the shaders that had not been compiled before.
static const Image *draw_floor(const char *keys) {
    write_png("t.png", 1, 1, (uint8_t[]){51, 102, 204, 153});
    buffer_free(&sources);
    real_shader_source = shared_gl()->ShaderSource;
    shared_gl()->ShaderSource = record_source;
    const Image *image =
        render(FLOOR_SCENE, text(OVERHEAD "ambient=0.1\nmaterials.m={'color': 0.3, %s}", keys));
    shared_gl()->ShaderSource = real_shader_source;
    return image;
}

static bool is_defined(const char *macro) {
    return strstr(buffer_text(&sources), text("\n#define %s\n", macro)) != NULL;
}

// Each of these has its default, or belongs to a lobe whose strength is 0.
#define IDLE_KEYS                                                                                  \
    "'ior': 1.5, 'specular_factor': 1, 'specular_color': 1, 'transmission': 0, 'thickness': 1, "   \
    "'dispersion': 1, 'clearcoat': 0, 'clearcoat_roughness_map': 't.png', "                        \
    "'clearcoat_normal_map': 't.png', 'sheen_color': 0, 'sheen_roughness_map': 't.png', "          \
    "'iridescence': 0, 'iridescence_thickness_map': 't.png', 'anisotropy_strength': 0, "           \
    "'anisotropy_map': 't.png', 'diffuse_transmission': 0, 'diffuse_transmission_color': 0.5"

TEST(idle_extensions_share_the_shader_of_a_plain_material) {
    const Image *plain = draw_floor("'roughness': 0.4");
    assert_true(is_defined("PBR") && !is_defined("EXTENSIONS"));
    const Image *idle = draw_floor("'roughness': 0.4, " IDLE_KEYS);
    assert_string_equal(buffer_text(&sources), "");
    assert_int_equal(count_different(plain, idle, 0), 0);
}

TEST(other_shading_models_ignore_the_extensions) {
    draw_floor("'shading': 'blinn-phong'");
    assert_true(is_defined("LIT") && !is_defined("EXTENSIONS"));
    draw_floor("'shading': 'blinn-phong', 'clearcoat': 1, 'sheen_color': 1, 'ior': 2");
    assert_string_equal(buffer_text(&sources), "");
}

TEST(an_extension_brings_in_only_its_own_lobe) {
    const struct {
        const char *keys, *macro;
    } lobes[] = {
        {"'ior': 2", "DIELECTRIC_SPECULAR"},
        {"'clearcoat': 1", "CLEARCOAT"},
        {"'sheen_color': 1", "SHEEN"},
        {"'iridescence': 1", "IRIDESCENCE"},
        {"'anisotropy_strength': 1", "ANISOTROPY"},
        {"'diffuse_transmission': 1", "DIFFUSE_TRANSMISSION"},
        {"'glossiness': 1", "SPECULAR_GLOSSINESS"},
    };
    for (size_t i = 0; i < COUNT_OF(lobes); i++) {
        draw_floor(lobes[i].keys);
        assert_true(is_defined("EXTENSIONS"));
        for (size_t j = 0; j < COUNT_OF(lobes); j++) {
            REQUIRE(is_defined(lobes[j].macro) == (i == j), "%s: %s", lobes[i].keys,
                    lobes[j].macro);
        }
    }
}

static int tear_down(void **state) {
    buffer_free(&sources);
    return render_leave(state);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(idle_extensions_share_the_shader_of_a_plain_material),
        cmocka_unit_test(other_shading_models_ignore_the_extensions),
        cmocka_unit_test(an_extension_brings_in_only_its_own_lobe),
    };
    return cmocka_run_group_tests(tests, scratch_enter, tear_down);
}
