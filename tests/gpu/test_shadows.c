// Shadows, held against the ray caster.
#include "support/ray.h"
#include "support/render.h"

static const Lamp sun = {'d', .direction = {-1, -1.1, 0.6}, .intensity = 1};
static const Lamp low_sun = {'d', .direction = {-0.9, -0.0875, 0.4359}, .intensity = 4};
static const Lamp bulb = {'p', {0.2, 1.4, 0.1}, .intensity = 4};
static const Lamp spot = {'s', {3, 4, -2}, {-3, -4, 2}, 25, 20, 32};

static RayScene yard(Lamp lamp) {
    return (RayScene){400,
                      300,
                      {4, 4, 6},
                      {0, 0.3, 0},
                      45,
                      .solids = {{.size = {12, 0, 12}},
                                 {{-1.2, 0.5, 0.3}, {1, 1, 1}, .turn = 25},
                                 {{1.3, 0.6, -0.9}, .radius = 0.6},
                                 {{0.9, 0.75, 1.5}, {0.15, 1.5, 0.15}},
                                 {{-0.2, 0.4, -2}, {2, 0.8, 0.02}, .turn = -40},
                                 {{-0.6, 0.9, 1.9}, .radius = 0.25}},
                      .solid_count = 6,
                      .model_lights = {lamp},
                      .lamp_count = 1};
}

static const Image *render_scaled(const RayScene *scene, double scale, Point shift,
                                  const char *overrides) {
    Buffer json = {0};
    ray_scene_write(scene, scale, shift, &json);
    const Image *image = render(buffer_text(&json), overrides);
    buffer_free(&json);
    return image;
}

static void judge(const RayScene *scene, const Image *image) {
    const RayVerdict verdict = ray_judge(scene, image);
    print_message("%.4f%% wrong of %.0f%% judged, %.0f%% shadowed\n", verdict.wrong * 100,
                  verdict.judged * 100, verdict.shadowed * 100);
    assert_true(verdict.judged > 0.4 && verdict.shadowed > 0.01);
    assert_true(verdict.wrong < 0.003);
}

static void check(RayScene scene) {
    judge(&scene, render_scaled(&scene, 1, (Point){0}, NULL));
}

TEST(the_judge_notices_missing_and_moved_shadows) {
    const RayScene scene = yard(sun);
    const Point none = {0};
    assert_true(ray_judge(&scene, render_scaled(&scene, 1, none, "lights.0.shadows=false")).wrong >
                0.01);
    assert_true(ray_judge(&scene, render_scaled(&scene, 1, none, "lights.0.direction.2=1")).wrong >
                0.003);
}

TEST(each_kind_of_light) {
    check(yard(sun));
    check(yard(bulb));
    check(yard(spot));
    RayScene noon = yard((Lamp){'d', .direction = {0, -1, 0}, .intensity = 1});
    noon.solids[noon.solid_count++] = (Solid){{1.5, 1.8, 1.5}, {2, 0.1, 2}, .turn = 10};
    check(noon);
}

TEST(multisampling_leaves_shadows_in_place) {
    const Lamp model_lights[] = {sun, low_sun, bulb};
    for (size_t i = 0; i < COUNT_OF(model_lights); i++) {
        const RayScene scene = yard(model_lights[i]);
        judge(&scene, render_scaled(&scene, 1, (Point){0}, "image.antialias=msaa"));
    }
}

TEST(wide_spots_and_distant_lamps) {
    check(yard((Lamp){'s', {0.2, 1.8, 0.1}, {0.3, -1, 0}, 5, 70, 88}));
    check(yard((Lamp){'s', {0.2, 1.4, 0.1}, {1, 0, 0}, 4, 140, 170}));
    check(yard((Lamp){'p', {200, 200, -100}, .intensity = 90000}));
}

// A floor with something under it has to be in the shadow map, so it could shade itself.
static RayScene with_casting_floor(RayScene scene) {
    scene.solids[scene.solid_count++] = (Solid){{0, -1, 0}, .radius = 0.2};
    return scene;
}

TEST(no_acne_on_a_floor_that_casts) {
    const Lamp model_lights[] = {sun, low_sun, bulb, spot, {'p', {3, 0.3, 3}, .intensity = 60}};
    for (size_t i = 0; i < COUNT_OF(model_lights); i++) {
        RayScene scene = with_casting_floor(yard(model_lights[i]));
        check(scene);
        scene.solids[1] = scene.solids[--scene.solid_count];
        scene.solid_count = 2;
        const Image *shadowed = render_scaled(&scene, 1, (Point){0}, NULL);
        const Image *plain = render_scaled(&scene, 1, (Point){0}, "lights.0.shadows=false");
        assert_int_equal(count_different(shadowed, plain, 1), 0);
    }
}

TEST(no_gap_under_a_thin_wall_with_the_sun_5_degrees_up) {
    RayScene scene = {200,
                      200,
                      {0, 10, 0.001},
                      {0, 0, 0},
                      .ortho_height = 4,
                      .solids = {{.size = {12, 0, 12}}, {{0, 0.5, 0}, {0.02, 1, 3}}},
                      .solid_count = 2,
                      .model_lights = {{'d', .direction = {1, -0.0875, 0}, .intensity = 8}},
                      .lamp_count = 1};
    for (int floor_casts = 0; floor_casts < 2; floor_casts++) {
        scene = floor_casts ? with_casting_floor(scene) : scene;
        const Image *image = render_scaled(&scene, 1, (Point){0}, NULL);
        for (int x = 101; x < 200; x++) {
            assert_linear(image, x, 100, 0.04, 0.04, 0.04);
        }
        assert_linear(image, 98, 100, 0.598, 0.598, 0.598);
    }
}

TEST(a_cube_map_has_no_seams) {
    RayScene room = {400,
                     300,
                     {2.8, 2.6, 2.9},
                     {-1, 1, -1},
                     90,
                     .solids = {{{0, 2, 0}, {6, 4, 6}}},
                     .solid_count = 1,
                     .model_lights = {{'p', {0, 2, 0}, .intensity = 5}},
                     .lamp_count = 1};
    // A ball on each corner and edge of the cube round the light, but for the camera's corner.
    for (int i = 0; i < 26; i++) {
        const int step[] = {i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1};
        if (abs(step[0]) + abs(step[1]) + abs(step[2]) >= 2) {
            room.solids[room.solid_count++] =
                (Solid){{step[0] * 0.8, 2 + step[1] * 0.8, step[2] * 0.8}, .radius = 0.18};
        }
    }
    check(room);
    room.solid_count = 1;
    assert_int_equal(count_different(render_scaled(&room, 1, (Point){0}, NULL),
                                     render_scaled(&room, 1, (Point){0}, "lights.0.shadows=false"),
                                     2),
                     0);
}

TEST(cascades_keep_near_and_far_shadows_sharp) {
    RayScene street = {400,
                       300,
                       {0.5, 1.7, 4},
                       {0, 0.5, -6},
                       55,
                       .solids = {{.size = {600, 0, 600}}},
                       .solid_count = 1,
                       .model_lights = {sun},
                       .lamp_count = 1};
    for (int i = 0; i < 20; i++) {
        const double size = 0.5 + i * i * 0.04;
        street.solids[street.solid_count++] =
            (Solid){{(i % 2 ? -1 : 1.5) * size * 1.5, size, 1 - i * i * 0.7},
                    {size, size * 2, size},
                    .turn = i * 20};
    }
    check(street);
    check(with_casting_floor(street));
    Buffer json = {0};
    ray_scene_write(&street, 1, (Point){0}, &json);
    assert_int_equal(frame_at(open_scene(json.data, NULL), 0)->lights.items[0].shadow,
                     SHADOW_CASCADES);
    buffer_free(&json);
    street.model_lights[0] = low_sun;
    check(street);
    street.model_lights[0] = sun;
    street.ortho_height = 5;
    check(street);
}

TEST(a_caster_outside_the_view_still_casts) {
    RayScene scene = yard(sun);
    scene.solids[scene.solid_count++] = (Solid){{24, 22, -11}, .radius = 1};
    check(scene);
}

TEST(sixteen_lights_cast_at_once) {
    RayScene scene = yard(sun);
    scene.solid_count = 3;
    scene.lamp_count = 16;
    for (int i = 0; i < 16; i++) {
        const Point at = {4 * cos(i * 0.4), 3 + i % 3, 4 * sin(i * 0.4)};
        scene.model_lights[i] =
            (Lamp){"dps" [i % 3], at, {-at.x, -at.y, -at.z }, i % 3 ? 3 : 0.1, 30, 40};
    }
    check(scene);
}

TEST(scale_and_place_do_not_matter) {
    RayScene scene = with_casting_floor(yard(low_sun));
    scene.model_lights[scene.lamp_count++] = bulb;
    scene.model_lights[scene.lamp_count++] = spot;
    const Image *normal = render_scaled(&scene, 1, (Point){0}, NULL);
    assert_in_range(count_different(normal, render_scaled(&scene, 0.001, (Point){0}, NULL), 8), 0,
                    60);
    assert_in_range(count_different(normal, render_scaled(&scene, 1000, (Point){0}, NULL), 8), 0,
                    60);
    judge(&scene, render_scaled(&scene, 1, (Point){10000, -10000, 10000}, NULL));
}

// A card a unit above a floor, seen from straight above. Its shadow falls two units along X.
static const char card[] =
    "{'image': {'size': [60, 20], 'antialias': 'none'}, 'ambient': 0.1,"
    " 'camera': {'position': [1, 9, 0], 'target': [1, 0, 0], 'up': [0, 0, -1], 'ortho_height': 2},"
    " 'lights': [{'type': 'directional', 'direction': [2, -1, 0], 'intensity': 1.118}],"
    " 'objects': [{'name': 'floor', 'shape': 'plane', 'size': 20, 'material': {'color': 1}},"
    "  {'name': 'group', 'children': [{'name': 'card', 'shape': 'plane', 'position': [0, 1, "
    "0]}]}]}";

static void assert_card_shadow(const char *overrides, bool left, bool right) {
    const Image *image = render(card, overrides);
    assert_linear(image, 37, 10, left ? 0.1 : 0.6, left ? 0.1 : 0.6, left ? 0.1 : 0.6);
    assert_linear(image, 42, 10, right ? 0.1 : 0.6, right ? 0.1 : 0.6, right ? 0.1 : 0.6);
}

TEST(objects_can_decline_to_cast_or_receive) {
    assert_card_shadow(NULL, true, true);
    assert_card_shadow("objects.card.cast_shadows=false", false, false);
    assert_card_shadow("objects.group.cast_shadows=false", false, false);
    assert_card_shadow("objects.group.cast_shadows=false\nobjects.card.cast_shadows=true", true,
                       true);
    assert_card_shadow("objects.floor.receive_shadows=false", false, false);
    assert_card_shadow("objects.group.visible=false", false, false);
    assert_card_shadow("objects.card.rotation=[180,0,0]\nobjects.card.material.double_sided=false",
                       true, true);
}

TEST(cut_outs_cast_cut_out_shadows) {
    uint8_t pixels[64 * 4];
    for (int i = 0; i < 64 * 4; i++) {
        pixels[i] = i % 4 == 3 && i >= 32 * 4 ? 0 : 255;
    }
    write_png("half.png", 64, 1, pixels);
    assert_card_shadow("objects.card.material.texture=half.png", true, false);
    assert_card_shadow("objects.card.material.opacity_map=half.png", true, false);
    assert_card_shadow("objects.card.material={'texture': 'half.png', 'alpha_mode': 'opaque'}",
                       true, true);
    assert_card_shadow("objects.card.material.opacity=0.7", true, true);
    assert_card_shadow("objects.card.material.opacity=0.3", false, false);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_judge_notices_missing_and_moved_shadows),
        cmocka_unit_test(each_kind_of_light),
        cmocka_unit_test(multisampling_leaves_shadows_in_place),
        cmocka_unit_test(wide_spots_and_distant_lamps),
        cmocka_unit_test(no_acne_on_a_floor_that_casts),
        cmocka_unit_test(no_gap_under_a_thin_wall_with_the_sun_5_degrees_up),
        cmocka_unit_test(a_cube_map_has_no_seams),
        cmocka_unit_test(cascades_keep_near_and_far_shadows_sharp),
        cmocka_unit_test(a_caster_outside_the_view_still_casts),
        cmocka_unit_test(sixteen_lights_cast_at_once),
        cmocka_unit_test(scale_and_place_do_not_matter),
        cmocka_unit_test(objects_can_decline_to_cast_or_receive),
        cmocka_unit_test(cut_outs_cast_cut_out_shadows),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
