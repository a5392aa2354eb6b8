// Compares lights, materials and output curves with calculated pixel values.
#include "support/floor.h"

TEST(intensity_1_head_on_makes_white_exactly_white) {
    const char *shadings[] = {"blinn-phong", "phong", "unlit"};
    for (size_t i = 0; i < COUNT_OF(shadings); i++) {
        assert_bytes(render(FLOOR_SCENE, text(OVERHEAD "materials.m.shading=%s", shadings[i])), 5,
                     9, 255, 255, 255, 255, 0);
    }
    assert_grey(render(FLOOR_SCENE, OVERHEAD "lights.0.intensity=0.9"), 5, 9, 0.9);
}

TEST(a_diffuse_surface_sums_ambient_and_colored_lights) {
    const Image *image =
        render(FLOOR_SCENE,
               "materials.m.color=[0.8,0.5,0.2]\nambient=[0.1,0.2,0.05]\n"
               "lights.0={'type': 'directional', 'direction': [3, -4, 0], 'color': [1, 0.5, 0.25], "
               "'intensity': 0.5}\n"
               "lights.1={'type': 'directional', 'direction': [0, -3, 4], 'color': '#0080ff'}\n"
               "lights.2={'type': 'directional', 'direction': [0, 1, 0]}\n"
               "lights.3={'type': 'directional', 'direction': [0, -1, 0], 'enabled': false}");
    assert_linear(image, 20, 20, 0.8 * (0.1 + 0.4), 0.5 * (0.2 + 0.2 + 0.6 * 0.21586),
                  0.2 * (0.05 + 0.1 + 0.6));
}

TEST(point_lights_fall_off_by_their_attenuation) {
    const double terms[][3] = {{0, 0, 1}, {1, 0.22, 0.2}, {0, 1, 0}, {2, 0, 0}};
    for (size_t i = 0; i < COUNT_OF(terms); i++) {
        const double *t = terms[i];
        const Image *image = render(
            FLOOR_SCENE,
            text("lights.0={'type': 'point', 'position': [0.5, 1.2, 0], 'intensity': 1.1}\n%s",
                 i ? text("lights.0.attenuation=[%g,%g,%g]", t[0], t[1], t[2]) : ""));
        for (int x = 0; x < 41; x++) {
            const double d = sqrt(pow((x - 25) / 10.0, 2) + 1.2 * 1.2 + 0.3 * 0.3);
            assert_grey(image, x, 23, 1.1 * (1.2 / d) / (t[0] + t[1] * d + t[2] * d * d));
        }
    }
}

TEST(a_spot_ramps_linearly_in_the_cosine) {
    const char *aims[] = {"direction=[0,-3,0]", "target=[0,1,0]"};
    for (size_t i = 0; i < COUNT_OF(aims); i++) {
        const Image *image =
            render(FLOOR_SCENE, text("lights.0={'type': 'spot', 'position': [0, 2, 0], 'inner': "
                                     "15, 'outer': 40, 'intensity': 3}\nlights.0.%s",
                                     aims[i]));
        for (int x = 0; x < 41; x++) {
            const double d = hypot((x - 20) / 10.0, 2);
            const double ramp =
                (2 / d - cos(40 * M_PI / 180)) / (cos(15 * M_PI / 180) - cos(40 * M_PI / 180));
            assert_grey(image, x, 20, 3 * (2 / d) / (d * d) * fmin(fmax(ramp, 0), 1));
        }
    }
    const Image *hard = render(FLOOR_SCENE, "lights.0={'type': 'spot', 'position': [0, 1, 0], "
                                            "'direction': [0, -1, 0], 'inner': 46, 'outer': 46}");
    assert_grey(hard, 30, 20, sqrt(0.5) / 2);
    assert_grey(hard, 31, 20, 0);
}

TEST(highlights_follow_blinn_and_phong) {
    const char *shiny =
        "materials.m={'color': 0.1, 'specular': 0.6, 'shininess': 12}\n"
        "lights.0={'type': 'point', 'position': [0, 2, 0], 'attenuation': [1, 0, 0]}\n";
    const Image *blinn = render(FLOOR_SCENE, shiny);
    const Image *phong = render(FLOOR_SCENE, text("%smaterials.m.shading=phong", shiny));
    // At height 2, the perspective camera coincides with the light, so N.H equals N.L.
    const Image *near = render(FLOOR_SCENE, text("%scamera.position.1=2\ncamera.fov=%.9g", shiny,
                                                 2 * atan(2.05 / 2) * 180 / M_PI));
    for (int x = 0; x < 41; x++) {
        const double angle = atan2((x - 20) / 10.0, 2);
        assert_grey(blinn, x, 20, 0.1 * cos(angle) + 0.6 * pow(cos(angle / 2), 12));
        assert_grey(phong, x, 20, 0.1 * cos(angle) + 0.6 * pow(cos(angle), 12));
        assert_grey(near, x, 20, 0.1 * cos(angle) + 0.6 * pow(cos(angle), 12));
    }
}

TEST(unlit_emissive_and_ambient_colors) {
    assert_linear(
        render(FLOOR_SCENE, OVERHEAD
               "lights.0.intensity=5\nmaterials.m={'shading': 'unlit', 'color': [0.2, 0.4, 0.6]}"),
        3, 3, 0.2, 0.4, 0.6);
    assert_bytes(render(FLOOR_SCENE, "materials.m={'shading': 'unlit', 'color': '#01807f'}"), 3, 3,
                 1, 128, 127, 255, 0);
    assert_linear(
        render(FLOOR_SCENE, "ambient=0.5\nmaterials.m={'ambient': [0.2, 0.4, 0], 'emissive': 0.1}"),
        3, 3, 0.2, 0.3, 0.1);
}

TEST(normals_survive_nonuniform_scale_mirroring_and_back_faces) {
    // A slope of 45 degrees, stretched to 3 across and 4 up.
    const char *slope =
        OVERHEAD "objects.0={'scale': [%d, 4, 1], 'children': [{'shape': 'plane', 'rotation': [%d, "
                 "0, 45], 'material': 'm'}]}\nmaterials.m.double_sided=%s";
    assert_grey(render(FLOOR_SCENE, text(slope, 3, 0, "false")), 20, 20, 0.6);
    assert_grey(render(FLOOR_SCENE, text(slope, -3, 0, "false")), 20, 20, 0.6);
    assert_grey(render(FLOOR_SCENE, text(slope, 3, 180, "true")), 20, 20, 0.6);
    assert_grey(render(FLOOR_SCENE, text(slope, 3, 180, "false")), 20, 20, 0);
}

TEST(textures_are_upright_srgb_and_mipmapped_in_linear_light) {
    write_png("quad.png", 2, 2,
              (uint8_t[]){200, 0, 0, 255, 0, 100, 0, 255, 0, 0, 50, 255, 128, 128, 128, 255});
    const Image *image = render(
        FLOOR_SCENE, OVERHEAD "materials.m={'texture': {'file': 'quad.png', 'filter': 'nearest'}}");
    assert_bytes(image, 5, 5, 200, 0, 0, 255, 1);
    assert_bytes(image, 35, 5, 0, 100, 0, 255, 1);
    assert_bytes(image, 5, 35, 0, 0, 50, 255, 1);
    image = render(FLOOR_SCENE, OVERHEAD "materials.m={'color': 0.5, 'texture': {'file': "
                                         "'quad.png', 'filter': 'nearest', 'offset': [0.5, 0]}}");
    assert_grey(image, 5, 35, 0.5 * 0.21586);

    write_png("check.png", 2, 2,
              (uint8_t[]){0, 0, 0, 255, 255, 255, 255, 255, 255, 255, 255, 255, 0, 0, 0, 255});
    assert_grey(render(FLOOR_SCENE,
                       OVERHEAD "materials.m={'texture': {'file': 'check.png', 'scale': 300}}"),
                11, 17, 0.5);
}

TEST(specular_and_emissive_maps_multiply_their_colors) {
    write_png("grey.png", 1, 1, (uint8_t[]){128, 128, 128, 255});
    assert_grey(
        render(FLOOR_SCENE, OVERHEAD "materials.m={'color': 0, 'specular_map': 'grey.png'}"), 9, 9,
        0.21586);
    assert_linear(
        render(FLOOR_SCENE, "materials.m={'emissive': [2, 1, 0], 'emissive_map': 'grey.png'}"), 9,
        9, 0.43172, 0.21586, 0);
}

TEST(normal_maps_tilt_along_u_and_v) {
    // The normal (0.48, 0.36, 0.8): +u is +X, and +v is -Z.
    write_png("lean.png", 1, 1, (uint8_t[]){189, 173, 229, 255});
    const double n[] = {189 / 127.5 - 1, 173 / 127.5 - 1, 229 / 127.5 - 1};
    const double length = sqrt(n[0] * n[0] + n[1] * n[1] + n[2] * n[2]);
    const char *lit =
        "materials.m.normal_map=lean.png\nlights.0={'type': 'directional', 'direction': %s}\n%s";
    assert_grey(render(FLOOR_SCENE, text(lit, "[-3, -4, 0]", "")), 9, 9,
                (0.6 * n[0] + 0.8 * n[2]) / length);
    assert_grey(render(FLOOR_SCENE, text(lit, "[0, -4, -3]", "")), 9, 9,
                (-0.6 * n[1] + 0.8 * n[2]) / length);
    assert_grey(render(FLOOR_SCENE, text(lit, "[3, -4, 0]", "objects.0.scale.0=-1")), 9, 9,
                (0.6 * n[0] + 0.8 * n[2]) / length);
    assert_grey(render(FLOOR_SCENE, text(lit, "[0, -4, -3]", "objects.0.scale.0=-1")), 9, 9,
                (-0.6 * n[1] + 0.8 * n[2]) / length);
    assert_grey(render(FLOOR_SCENE, text(lit, "[-3, -4, 0]", "materials.m.normal_strength=0")), 9,
                9, 0.8);
}

TEST(a_model_uses_its_own_materials_and_vertex_colors) {
    write_text("m.mtl", "newmtl a\nKd 0.5 0.5 0.5\nKa 0.2 0 0\nKe 0 0 0.1\n");
    write_text(
        "m.obj",
        "mtllib m.mtl\nusemtl a\nv -9 0 9 1 0.5 0\nv 9 0 9 1 0.5 0\nv 0 0 -9 1 0.5 0\nf 1 2 3\n");
    assert_linear(render(FLOOR_SCENE, OVERHEAD "ambient=1\nobjects.0={'model': 'm.obj'}"), 20, 20,
                  0.7, 0.5 * 0.21404, 0.1);
}

TEST(fog_follows_its_formulas) {
    const char *fogs[] = {"{'mode': 'linear', 'start': 1, 'end': 9}", "{'density': 0.1}",
                          "{'mode': 'squared', 'density': 0.15}",
                          "{'density': 0.075, 'power': 1.35, 'floor': 0.59}", "{'enabled': false}"};
    for (size_t i = 0; i < COUNT_OF(fogs); i++) {
        const Image *image =
            render(FLOOR_SCENE, text("materials.m={'shading': 'unlit', 'color': [1, 0, "
                                     "0.5]}\ncamera.fov=%.9g\nfog=%s\nfog.color=[0,1,0.5]",
                                     2 * atan(2.05 / 5) * 180 / M_PI, fogs[i]));
        for (int x = 0; x < 41; x++) {
            const double d = hypot((x - 20) / 10.0, 5);
            const double visible[] = {(9 - d) / 8, exp(-0.1 * d), exp(-pow(0.15 * d, 2)),
                                      fmax(pow(exp(-0.075 * d), 1.35), 0.59), 1};
            assert_linear(image, x, 20, visible[i], 1 - visible[i], 0.5);
        }
    }
    assert_bytes(render(FLOOR_SCENE, "fog.density=9\nimage.background=#406080"), 20, 20, 0x40, 0x60,
                 0x80, 255, 0);
}

TEST(fog_matches_the_background_under_every_tone_map) {
    const char *tonemaps[] = {"reinhard", "aces", "neutral"};
    const int colors[] = {0x182030, 0x809098, 0xf0e8d8};
    for (size_t i = 0; i < 9; i++) {
        const int color = colors[i % 3];
        const Image *image =
            render(FLOOR_SCENE,
                   text("fog.density=9\nimage.exposure=2\nimage.tonemap=%s\nimage.background=#%06x",
                        tonemaps[i / 3], color));
        assert_bytes(image, 20, 20, color >> 16, color >> 8 & 255, color & 255, 255, 1);
    }
}

TEST(exposure_tone_maps_and_gamma) {
    const char *glow = "materials.m={'shading': 'unlit', 'color': %s}\nimage.exposure=2\nimage.%s";
    assert_linear(render(FLOOR_SCENE, text(glow, "[0.1, 0.4, 3]", "tonemap=none")), 9, 9, 0.2, 0.8,
                  1);
    assert_linear(render(FLOOR_SCENE, text(glow, "[0.1, 0.5, 3]", "tonemap=reinhard")), 9, 9,
                  1 / 6.0, 0.5, 6 / 7.0);
    const double v = 0.5 / 0.6; // The ACES fit's matrices leave grey unchanged.
    assert_grey(render(FLOOR_SCENE, text(glow, "0.25", "tonemap=aces")), 9, 9,
                (v * (v + 0.0245786) - 0.000090537) / (v * (0.983729 * v + 0.432951) + 0.238081));
    assert_linear(render(FLOOR_SCENE, text(glow, "[0.1, 0.2, 0.3]", "tonemap=neutral")), 9, 9, 0.16,
                  0.36, 0.56);
    assert_grey(render(FLOOR_SCENE, text(glow, "0.52", "tonemap=neutral")), 9, 9, 0.88);
    assert_bytes(render(FLOOR_SCENE, text(glow, "[0.1, 0.005, 0]", "gamma=2.2")), 9, 9, 123, 31, 0,
                 255, 0);
    assert_bytes(render(FLOOR_SCENE, text(glow, "[0.1, 0.2, 0.3]", "gamma=1")), 9, 9, 51, 102, 153,
                 255, 0);
}

#define PANE(y, color)                                                                             \
    "{'shape': 'plane', 'position': [0, " #y                                                       \
    ", 0], 'material': {'shading': 'unlit', 'opacity': 0.5, 'color': " color "}},"

TEST(transparency_is_sorted_and_blended_in_linear_light) {
    const char *orders[] = {"objects=[" PANE(1, "[1, 0, 0]") PANE(2, "[0, 1, 0]") "]",
                            "objects=[" PANE(2, "[0, 1, 0]") PANE(1, "[1, 0, 0]") "]"};
    for (size_t i = 0; i < COUNT_OF(orders); i++) {
        assert_linear(render(FLOOR_SCENE, text("%s\nimage.background=[0,0,1]", orders[i])), 20, 20,
                      0.25, 0.5, 0.25);
    }
    const Image *clear = render(FLOOR_SCENE, text("%s\nimage.background=transparent", orders[0]));
    assert_linear(clear, 20, 20, 1 / 3.0, 2 / 3.0, 0);
    assert_int_equal(image_pixel(clear, 20, 20)[3], 191);

    // Triangles within one mesh are sorted too. The near triangle comes first in the file.
    write_text("two.obj", "v -9 2 9 0 1 0\nv 9 2 9 0 1 0\nv 0 2 -9 0 1 0\nv -9 1 9 1 0 0\nv 9 1 9 "
                          "1 0 0\nv 0 1 -9 1 0 0\nf 1 2 3\nf 4 5 6\n");
    assert_linear(render(FLOOR_SCENE, "objects.0={'model': 'two.obj', 'material': {'shading': "
                                      "'unlit', 'color': 1, 'opacity': 0.5}}"),
                  20, 20, 0.25, 0.5, 0);
}

static const char *const modes[] = {"none", "fxaa", "msaa", "ssaa"};

TEST(the_background_is_written_exactly) {
    const char *scenes[] = {"objects.0.size=1", "objects=[" PANE(1, "1") "]"};
    for (size_t i = 0; i < 2 * COUNT_OF(modes); i++) {
        const char *base = text("%s\nimage.antialias=%s\nimage.tonemap=aces\nimage.exposure=7\n",
                                scenes[i % 2], modes[i / 2]);
        assert_bytes(render(FLOOR_SCENE, text("%simage.background=#0124fe", base)), 1, 1, 1, 0x24,
                     0xfe, 255, 0);
        assert_bytes(render(FLOOR_SCENE, text("%simage.background=#0124fe\nimage.gamma=2.2", base)),
                     1, 1, 1, 0x24, 0xfe, 255, 0);
        assert_bytes(render(FLOOR_SCENE, text("%simage.background=0.5\nimage.gamma=2.2", base)), 1,
                     1, 186, 186, 186, 255, 0);
        assert_bytes(render(FLOOR_SCENE, text("%simage.background=transparent", base)), 1, 1, 0, 0,
                     0, 0, 0);
    }
}

#define DIAMOND "objects.0.size=2.5\nobjects.0.rotation.1=20\nmaterials.m.shading=unlit\n"

TEST(transparent_edges_have_no_dark_fringe) {
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        const Image *image = render(
            FLOOR_SCENE,
            text(DIAMOND
                 "materials.m.color=#ff8020\nimage.background=transparent\nimage.antialias=%s",
                 modes[i]));
        int partial = 0;
        double area = 0;
        for (int at = 0; at < 41 * 41; at++) {
            const int alpha = image->pixels[at * 4 + 3];
            if (alpha) {
                assert_bytes(image, at % 41, at / 41, 255, 128, 32, alpha, 1);
            }
            partial += alpha > 0 && alpha < 255;
            area += alpha / 255.0;
        }
        assert_near(area, 625, 6);
        assert_true(i == 0 ? partial == 0 : partial > 50);
    }
}

TEST(edges_are_averaged_in_linear_light) {
    const char *half = "materials.m.shading=unlit\nobjects.0.position.0=2.05\nimage.ssaa_factor="
                       "4\nimage.antialias=%s";
    assert_grey(render(FLOOR_SCENE, text(half, "msaa")), 20, 20, 0.5);
    assert_grey(render(FLOOR_SCENE, text(half, "ssaa")), 20, 20, 0.5);
}

TEST(each_antialiasing_mode_reduces_the_coverage_error) {
    Image truth;
    Error error;
    assert_ok(image_create(&truth, 41, 41, &error), error);
    memcpy(truth.pixels,
           render(FLOOR_SCENE, DIAMOND "image.gamma=1\nimage.antialias=ssaa\nimage.ssaa_factor=8")
               ->pixels,
           image_size_in_bytes(&truth));
    double errors[4] = {0};
    for (size_t i = 0; i < COUNT_OF(modes); i++) {
        const Image *image =
            render(FLOOR_SCENE, text(DIAMOND "image.gamma=1\nimage.antialias=%s", modes[i]));
        for (size_t at = 0; at < image_size_in_bytes(image); at += 4) {
            errors[i] += pow(image->pixels[at] - truth.pixels[at], 2);
        }
        REQUIRE(i == 0 || errors[i] < errors[0] / 2, "%s leaves %g of %g", modes[i], errors[i],
                errors[0]);
    }
    image_destroy(&truth);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(intensity_1_head_on_makes_white_exactly_white),
        cmocka_unit_test(a_diffuse_surface_sums_ambient_and_colored_lights),
        cmocka_unit_test(point_lights_fall_off_by_their_attenuation),
        cmocka_unit_test(a_spot_ramps_linearly_in_the_cosine),
        cmocka_unit_test(highlights_follow_blinn_and_phong),
        cmocka_unit_test(unlit_emissive_and_ambient_colors),
        cmocka_unit_test(normals_survive_nonuniform_scale_mirroring_and_back_faces),
        cmocka_unit_test(textures_are_upright_srgb_and_mipmapped_in_linear_light),
        cmocka_unit_test(specular_and_emissive_maps_multiply_their_colors),
        cmocka_unit_test(normal_maps_tilt_along_u_and_v),
        cmocka_unit_test(a_model_uses_its_own_materials_and_vertex_colors),
        cmocka_unit_test(fog_follows_its_formulas),
        cmocka_unit_test(fog_matches_the_background_under_every_tone_map),
        cmocka_unit_test(exposure_tone_maps_and_gamma),
        cmocka_unit_test(transparency_is_sorted_and_blended_in_linear_light),
        cmocka_unit_test(the_background_is_written_exactly),
        cmocka_unit_test(transparent_edges_have_no_dark_fringe),
        cmocka_unit_test(edges_are_averaged_in_linear_light),
        cmocka_unit_test(each_antialiasing_mode_reduces_the_coverage_error),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
