// Skies, display switches, bloom and the procedural effects.
#include "frame/hash.h"
#include "support/floor.h"

static const char empty[] = "{'image': {'size': [41, 41], 'antialias': 'none'}, 'camera': "
                            "{'position': [0, 0, 0], 'fov': 90}}";

static const Image *render_towards(const char *target, const char *overrides) {
    return render(empty, text("camera.target=%s\n%s", target, overrides));
}

TEST(a_cube_sky_shows_each_face_upright_and_unmirrored) {
    const char *targets[] = {"[1,0,0]", "[-1,0,0]", "[0,1,0]", "[0,-1,0]", "[0,0,-1]", "[0,0,1]"};
    for (int face = 0; face < 6; face++) {
        uint8_t pixels[8 * 8 * 4];
        for (int i = 0; i < 64; i++) {
            memcpy(pixels + (ptrdiff_t)i * 4,
                   (uint8_t[]){40 * face, i % 8 < 4 ? 0 : 200, i / 8 < 4 ? 0 : 200, 255}, 4);
        }
        write_png(text("%d.png", face), 8, 8, pixels);
    }
    for (int face = 0; face < 6; face++) {
        // The top and bottom faces appear upright to a camera that tilts up or down from the front.
        const Image *image = render_towards(
            targets[face],
            text("sky.faces=['0.png','1.png','2.png','3.png','4.png','5.png']\ncamera.up=%s",
                 face == 2   ? "[0,0,1]"
                 : face == 3 ? "[0,0,-1]"
                             : "[0,1,0]"));
        assert_bytes(image, 10, 10, 40 * face, 0, 0, 255, 1);
        assert_bytes(image, 30, 10, 40 * face, 200, 0, 255, 1);
        assert_bytes(image, 10, 30, 40 * face, 0, 200, 255, 1);
    }
    write_png("5.png", 1, 1, (uint8_t[]){0, 0, 0, 255});
    assert_refused(empty, "sky.faces=['0.png','1.png','2.png','3.png','4.png','5.png']",
                   "5.png is 1x1; all six must be 8x8");
}

TEST(a_panorama_is_centered_on_x_and_can_be_rotated) {
    uint8_t pixels[16 * 4];
    for (int i = 0; i < 16; i++) {
        memcpy(pixels + (ptrdiff_t)i * 4,
               (uint8_t[]){(i % 8 + 1) / 2 % 4 * 80, i < 8 ? 200 : 0, 0, 255}, 4);
    }
    write_png("round.png", 8, 2, pixels);
    assert_bytes(render_towards("[1,1.1,0]", "sky=round.png"), 20, 20, 160, 200, 0, 255, 1);
    assert_bytes(render_towards("[0,-1.1,1]", "sky=round.png"), 20, 20, 240, 0, 0, 255, 1);
    assert_bytes(render_towards("[0,1.1,-1]", "sky=round.png\nsky.rotation=90"), 20, 20, 160, 200,
                 0, 255, 1);
    assert_bytes(render_towards("[1,0,1.1]", "sky=round.png\nup=[0,0,1]"), 20, 20, 160, 200, 0, 255,
                 1);
}

TEST(a_gradient_is_exposed_and_fades_into_fog) {
    const char *sky = "sky={'zenith': [0, 0, 1], 'horizon': [1, 0, 0], 'ground': [0, 1, 0], "
                      "'color': 0.25}\nimage.exposure=2\n";
    assert_linear(render_towards("[0,1,0]", sky), 20, 20, 0, 0, 0.5);
    assert_linear(render_towards("[0,-1,0]", sky), 20, 20, 0, 0.5, 0);
    assert_linear(render_towards("[1,0.57735,0]", sky), 20, 20, 0.5 / 16, 0, 0.5 * 15 / 16);
    assert_grey(render_towards("[1,0,0]", text("%sfog.color=0.1", sky)), 20, 20, 0.2);
    assert_linear(render_towards("[0,1,0]", text("%sfog.color=0.1", sky)), 20, 20, 0, 0, 0.5);
}

static int count_lit(const Image *image) {
    int count = 0;
    for (int i = 0; i < image->width * image->height; i++) {
        count += image->pixels[(ptrdiff_t)i * 4] > 8;
    }
    return count;
}

TEST(wireframe_and_points_draw_edges_and_corners) {
    const Image *image = render(FLOOR_SCENE, OVERHEAD "objects.0.size=2\ndisplay.mode=wireframe");
    assert_in_range(count_lit(image), 95, 102); // Four sides and a diagonal, 20 pixels each.
    assert_grey(image, 15, 10, 1);
    assert_int_equal(
        count_lit(render(FLOOR_SCENE,
                         OVERHEAD "objects.0.size=2\ndisplay={'mode': 'points', 'point_size': 3}")),
        36);
}

TEST(flat_shading_uses_face_normals) {
    const char *prism = OVERHEAD "objects.0={'shape': 'cylinder', 'radius': 1.5, 'segments': 4, "
                                 "'rotation': [90, 0, 0], 'material': 'm'}\n";
    assert_grey(render(FLOOR_SCENE, text("%sobjects.0.flat=true", prism)), 22, 20, sqrt(0.5));
    assert_grey(render(FLOOR_SCENE, text("%sdisplay.flat=true", prism)), 30, 20, sqrt(0.5));
    assert_grey(render(FLOOR_SCENE, prism), 22, 20, 13 / hypot(13, 2));
}

TEST(tint_tiling_black_key_and_display_switches_affect_textures) {
    write_png("bw.png", 2, 1, (uint8_t[]){10, 10, 10, 255, 255, 255, 255, 255});
    const char *base = OVERHEAD "image.background=[1,0,0]\nmaterials.m={'texture': {'file': "
                                "'bw.png', 'filter': 'nearest'}}\n%s";
    assert_linear(render(FLOOR_SCENE, text(base, "objects.0.tint=[0.5,0.25,1]")), 35, 20, 0.5, 0.25,
                  1);
    assert_grey(render(FLOOR_SCENE, text(base, "materials.m.tiling=2")), 15, 20, 1);
    assert_linear(render(FLOOR_SCENE, text(base, "materials.m.black_key=0.05")), 5, 20, 1, 0, 0);
    assert_bytes(render(FLOOR_SCENE, text(base, "materials.m.black_key=0.03")), 5, 20, 10, 10, 10,
                 255, 1);
    assert_grey(render(FLOOR_SCENE, text(base, "display.textures=false")), 5, 20, 0.5015);
    assert_grey(
        render(
            FLOOR_SCENE,
            text(base, "materials.m.texture.filter=anisotropic\nmaterials.m.texture.wrap=clamp")),
        38, 20, 1);
    write_png("lean.png", 1, 1, (uint8_t[]){204, 128, 230, 255});
    assert_grey(
        render(FLOOR_SCENE, OVERHEAD "materials.m.normal_map=lean.png\ndisplay.normal_maps=false"),
        9, 9, 1);
    assert_grey(
        render(FLOOR_SCENE,
               "lights.0={'type': 'directional', 'direction': [0, -4, 3]}\n"
               "materials.m={'color': 0, 'specular': 1, 'shininess': 2}\ndisplay.shading=phong"),
        9, 9, 0.64);
}

TEST(a_marker_shows_a_light_and_casts_no_shadow) {
    const Image *image = render(
        FLOOR_SCENE, "lights.0={'type': 'point', 'position': [1, 4, 0], 'color': [4, 2, 0]}\n"
                     "display={'light_markers': true, 'marker_size': 0.3}");
    assert_linear(image, 31, 20, 1, 0.5, 0);
    assert_linear(image, 32, 20, 16 / pow(16.04, 1.5), 8 / pow(16.04, 1.5), 0);
}

TEST(the_shadow_map_view_shows_distance) {
    const Image *image =
        render(FLOOR_SCENE, OVERHEAD
               "objects.1={'shape': 'box', 'position': [1, 1.5, 1]}\n"
               "objects.2={'shape': 'box', 'position': [-1, 0.5, 1]}\ndisplay.shadow_map=0");
    assert_bytes(image, 30, 30, 4, 4, 4, 255, 2);
    assert_bytes(image, 10, 30, 128, 128, 128, 255, 1);
    assert_bytes(image, 10, 10, 251, 251, 251, 255, 2);
    assert_refused(FLOOR_SCENE, OVERHEAD "lights.0.name=sun\ndisplay.shadow_map=snu",
                   "did you mean \"sun\"?");
}

static double channel_sum(const Image *image, int channel) {
    double sum = 0;
    for (int i = 0; i < image->width * image->height; i++) {
        sum += image->pixels[i * 4 + channel] / 255.0;
    }
    return sum;
}

TEST(bloom_spreads_the_light_above_its_threshold) {
    const char *lamp = "image.size=[164,164]\nimage.gamma=1\nimage.bloom={'strength': 0.1, "
                       "'radius': 0.15}\nobjects.0.size=0.2\n"
                       "materials.m={'shading': 'unlit', 'color': [%g, 0, 0]}";
    assert_near(channel_sum(render(FLOOR_SCENE, text(lamp, 1.0)), 0), 64, 0);
    // The lamp covers 64 pixels, each 10 above the threshold. Bloom that lands on the lamp itself
    // is clipped.
    const Image *image = render(FLOOR_SCENE, text(lamp, 11.0));
    assert_in_range(channel_sum(image, 0) - 64, 32, 64);
    assert_near(channel_sum(image, 1), 0, 0);
    assert_true(image_pixel(image, 90, 82)[0] > image_pixel(image, 96, 82)[0] &&
                image_pixel(image, 96, 82)[0] > 0);
    assert_bytes(image, 2, 2, 0, 0, 0, 255, 0);
}

static const char effect_scene[] =
    "{'image': {'size': [80, 80], 'background': 0, 'gamma': 1},"
    " 'camera': {'position': [0, 1, 3], 'target': [0, 1, 0]},"
    " 'lights': [{'type': 'directional', 'direction': [1, -1, 0], 'color': [1, 0, 0]}]}";

TEST(steam_is_lit_and_shadowed_but_casts_nothing) {
    const char *steam = "effects.0={'type': 'steam', 'height': 2, 'radius': 0.5}\n";
    const Image *image = render(effect_scene, steam);
    assert_true(channel_sum(image, 0) > 50 && channel_sum(image, 1) == 0);
    assert_bytes(image, 15, 40, 0, 0, 0, 255, 0);
    assert_near(
        channel_sum(
            render(
                effect_scene,
                text("%sobjects.0={'shape': 'plane', 'size': 8, 'position': [-9, 10, 0]}", steam)),
            0),
        0, 0);
    assert_grey(render(FLOOR_SCENE,
                       text("%slights.0={'type': 'directional', 'direction': [3, -4, 0]}", steam)),
                28, 20, 0.8);
}

TEST(effects_are_functions_of_time_and_seed) {
    const char *effects[] = {"{'type': 'steam', 'height': 2}", "{'type': 'fire', 'height': 2}",
                             "{'type': 'rain'}",
                             "{'type': 'lightning', 'position': [0, -9, -40], 'times': [1000000]}"};
    for (size_t i = 0; i < COUNT_OF(effects); i++) {
        LoadedScene *loaded = open_scene(effect_scene, text("effects.0=%s", effects[i]));
        const Image *first = draw_at(loaded, 1e6);
        const Hash hash = frame_hash(&loaded->frame);
        assert_true(count_different(first, draw_at(loaded, 1e6 + 0.1), 4) > 50);
        assert_true(frame_hash(&loaded->frame) != hash);
        assert_int_equal(count_different(first, draw_at(loaded, 1e6), 0), 0);
        assert_true(
            count_different(first,
                            draw_at(open_scene(effect_scene,
                                               text("effects.0=%s\neffects.0.seed=1", effects[i])),
                                    1e6),
                            4) > 50);
    }
}

TEST(lightning_lights_the_floor_only_while_it_strikes) {
    LoadedScene *loaded = open_scene(
        FLOOR_SCENE,
        "effects.0={'type': 'lightning', 'position': [90, 0, 0], 'times': [0.1], 'color': 1}");
    assert_grey(draw_at(loaded, 0.09), 20, 20, 0);
    const Image *image = draw_at(loaded, 0.1);
    assert_grey(image, 20, 20, 0.12 - loaded->frame.lights.items[0].direction.y);
    assert_grey(draw_at(loaded, 0.71), 20, 20, 0);
}

TEST(every_visible_setting_changes_the_frame_hash) {
    const char *changes[] = {"version=1",
                             "sky={}",
                             "sky.rotation=9",
                             "fog={}",
                             "image.bloom={}",
                             "image.bloom=2",
                             "display.mode=points",
                             "display.textures=false",
                             "display.shadow_map=0",
                             "light_rule=max",
                             "objects.0.flat=true",
                             "objects.0.tint=0.5",
                             "lights.0.ambient=1",
                             "lights.0.shadow_filter=soft",
                             "materials.m.black_key=0.1",
                             "image.gamma=2"};
    Hash hashes[COUNT_OF(changes)];
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        hashes[i] =
            frame_hash(frame_at(open_scene(FLOOR_SCENE, text(OVERHEAD "%s", changes[i])), 0));
        for (size_t j = 0; j < i; j++) {
            REQUIRE(hashes[i] != hashes[j], "%s and %s have one hash", changes[i], changes[j]);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_cube_sky_shows_each_face_upright_and_unmirrored),
        cmocka_unit_test(a_panorama_is_centered_on_x_and_can_be_rotated),
        cmocka_unit_test(a_gradient_is_exposed_and_fades_into_fog),
        cmocka_unit_test(wireframe_and_points_draw_edges_and_corners),
        cmocka_unit_test(flat_shading_uses_face_normals),
        cmocka_unit_test(tint_tiling_black_key_and_display_switches_affect_textures),
        cmocka_unit_test(a_marker_shows_a_light_and_casts_no_shadow),
        cmocka_unit_test(the_shadow_map_view_shows_distance),
        cmocka_unit_test(bloom_spreads_the_light_above_its_threshold),
        cmocka_unit_test(steam_is_lit_and_shadowed_but_casts_nothing),
        cmocka_unit_test(effects_are_functions_of_time_and_seed),
        cmocka_unit_test(lightning_lights_the_floor_only_while_it_strikes),
        cmocka_unit_test(every_visible_setting_changes_the_frame_hash),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
