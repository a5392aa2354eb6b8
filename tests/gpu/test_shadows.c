// Compares shadows with the reference ray caster.
#include "support/ray.h"
#include "support/render.h"

static const RayLight sun = {'d', .direction = {-1, -1.1, 0.6}, .intensity = 1};
static const RayLight low_sun = {'d', .direction = {-0.9, -0.0875, 0.4359}, .intensity = 4};
static const RayLight bulb = {'p', {0.2, 1.4, 0.1}, .intensity = 4};
static const RayLight spot = {'s', {3, 4, -2}, {-3, -4, 2}, 25, 20, 32};

static RayScene yard(RayLight light) {
    return (RayScene){400,
                      300,
                      {4, 4, 6},
                      {0, 0.3, 0},
                      45,
                      .solids = {{.size = {12, 0, 12}},
                                 {{-1.2, 0.5, 0.3}, {1, 1, 1}, .rotation = 25},
                                 {{1.3, 0.6, -0.9}, .radius = 0.6},
                                 {{0.9, 0.75, 1.5}, {0.15, 1.5, 0.15}},
                                 {{-0.2, 0.4, -2}, {2, 0.8, 0.02}, .rotation = -40},
                                 {{-0.6, 0.9, 1.9}, .radius = 0.25}},
                      .solid_count = 6,
                      .lights = {light},
                      .light_count = 1};
}

static const Image *render_scaled(const RayScene *scene, double scale, Point shift,
                                  const char *overrides) {
    Buffer json = {0};
    ray_scene_write(scene, scale, shift, &json);
    const Image *image = render(buffer_text(&json), overrides);
    buffer_free(&json);
    return image;
}

static void assert_matches_ray_caster(const RayScene *scene, const Image *image) {
    const RayComparison comparison = ray_compare(scene, image);
    print_message("%.4f%% wrong of %.0f%% judged, %.0f%% shadowed\n", comparison.wrong * 100,
                  comparison.compared * 100, comparison.shadowed * 100);
    assert_true(comparison.compared > 0.4 && comparison.shadowed > 0.01);
    assert_true(comparison.wrong < 0.003);
}

static void check_shadows(RayScene scene) {
    assert_matches_ray_caster(&scene, render_scaled(&scene, 1, (Point){0}, NULL));
}

TEST(the_ray_caster_detects_missing_and_moved_shadows) {
    const RayScene scene = yard(sun);
    const Point none = {0};
    assert_true(
        ray_compare(&scene, render_scaled(&scene, 1, none, "lights.0.shadows=false")).wrong > 0.01);
    assert_true(
        ray_compare(&scene, render_scaled(&scene, 1, none, "lights.0.direction.2=1")).wrong >
        0.003);
}

TEST(each_light_type_casts_correct_shadows) {
    check_shadows(yard(sun));
    check_shadows(yard(bulb));
    check_shadows(yard(spot));
    RayScene noon = yard((RayLight){'d', .direction = {0, -1, 0}, .intensity = 1});
    noon.solids[noon.solid_count++] = (Solid){{1.5, 1.8, 1.5}, {2, 0.1, 2}, .rotation = 10};
    check_shadows(noon);
}

TEST(multisampling_leaves_shadows_in_place) {
    const RayLight lights[] = {sun, low_sun, bulb};
    for (size_t i = 0; i < COUNT_OF(lights); i++) {
        const RayScene scene = yard(lights[i]);
        assert_matches_ray_caster(&scene,
                                  render_scaled(&scene, 1, (Point){0}, "image.antialias=msaa"));
    }
}

TEST(wide_spots_and_distant_point_lights_cast_correct_shadows) {
    check_shadows(yard((RayLight){'s', {0.2, 1.8, 0.1}, {0.3, -1, 0}, 5, 70, 88}));
    check_shadows(yard((RayLight){'s', {0.2, 1.4, 0.1}, {1, 0, 0}, 4, 140, 170}));
    check_shadows(yard((RayLight){'p', {200, 200, -100}, .intensity = 90000}));
}

// With an object below it, the floor has to be drawn into the shadow map, so it can show shadow
// acne.
static RayScene with_casting_floor(RayScene scene) {
    scene.solids[scene.solid_count++] = (Solid){{0, -1, 0}, .radius = 0.2};
    return scene;
}

TEST(no_acne_on_a_floor_that_casts) {
    const RayLight lights[] = {sun, low_sun, bulb, spot, {'p', {3, 0.3, 3}, .intensity = 60}};
    for (size_t i = 0; i < COUNT_OF(lights); i++) {
        RayScene scene = with_casting_floor(yard(lights[i]));
        check_shadows(scene);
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
                      .lights = {{'d', .direction = {1, -0.0875, 0}, .intensity = 8}},
                      .light_count = 1};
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
                     .lights = {{'p', {0, 2, 0}, .intensity = 5}},
                     .light_count = 1};
    // Put a ball on each corner and edge of a cube around the light, except the camera's corner.
    for (int i = 0; i < 26; i++) {
        const int step[] = {i % 3 - 1, i / 3 % 3 - 1, i / 9 - 1};
        if (abs(step[0]) + abs(step[1]) + abs(step[2]) >= 2) {
            room.solids[room.solid_count++] =
                (Solid){{step[0] * 0.8, 2 + step[1] * 0.8, step[2] * 0.8}, .radius = 0.18};
        }
    }
    check_shadows(room);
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
                       .lights = {sun},
                       .light_count = 1};
    for (int i = 0; i < 20; i++) {
        const double size = 0.5 + i * i * 0.04;
        street.solids[street.solid_count++] =
            (Solid){{(i % 2 ? -1 : 1.5) * size * 1.5, size, 1 - i * i * 0.7},
                    {size, size * 2, size},
                    .rotation = i * 20};
    }
    check_shadows(street);
    check_shadows(with_casting_floor(street));
    Buffer json = {0};
    ray_scene_write(&street, 1, (Point){0}, &json);
    assert_int_equal(frame_at(open_scene(json.data, NULL), 0)->lights.items[0].shadow,
                     SHADOW_CASCADES);
    buffer_free(&json);
    street.lights[0] = low_sun;
    check_shadows(street);
    street.lights[0] = sun;
    street.ortho_height = 5;
    check_shadows(street);
}

TEST(a_caster_outside_the_view_still_casts) {
    RayScene scene = yard(sun);
    scene.solids[scene.solid_count++] = (Solid){{24, 22, -11}, .radius = 1};
    check_shadows(scene);
}

TEST(sixteen_lights_cast_at_once) {
    RayScene scene = yard(sun);
    scene.solid_count = 3;
    scene.light_count = 16;
    for (int i = 0; i < 16; i++) {
        const Point at = {4 * cos(i * 0.4), 3 + i % 3, 4 * sin(i * 0.4)};
        scene.lights[i] =
            (RayLight){"dps" [i % 3], at, {-at.x, -at.y, -at.z }, i % 3 ? 3 : 0.1, 30, 40};
    }
    check_shadows(scene);
}

TEST(shadows_do_not_depend_on_scene_scale_or_position) {
    RayScene scene = with_casting_floor(yard(low_sun));
    scene.lights[scene.light_count++] = bulb;
    scene.lights[scene.light_count++] = spot;
    const Image *reference = render_scaled(&scene, 1, (Point){0}, NULL);
    assert_in_range(count_different(reference, render_scaled(&scene, 0.001, (Point){0}, NULL), 8),
                    0, 60);
    assert_in_range(count_different(reference, render_scaled(&scene, 1000, (Point){0}, NULL), 8), 0,
                    60);
    assert_matches_ray_caster(&scene,
                              render_scaled(&scene, 1, (Point){10000, -10000, 10000}, NULL));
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

TEST(casting_and_receiving_can_be_disabled_per_object) {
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

TEST(shadows_respect_alpha_cutouts) {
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
        cmocka_unit_test(the_ray_caster_detects_missing_and_moved_shadows),
        cmocka_unit_test(each_light_type_casts_correct_shadows),
        cmocka_unit_test(multisampling_leaves_shadows_in_place),
        cmocka_unit_test(wide_spots_and_distant_point_lights_cast_correct_shadows),
        cmocka_unit_test(no_acne_on_a_floor_that_casts),
        cmocka_unit_test(no_gap_under_a_thin_wall_with_the_sun_5_degrees_up),
        cmocka_unit_test(a_cube_map_has_no_seams),
        cmocka_unit_test(cascades_keep_near_and_far_shadows_sharp),
        cmocka_unit_test(a_caster_outside_the_view_still_casts),
        cmocka_unit_test(sixteen_lights_cast_at_once),
        cmocka_unit_test(shadows_do_not_depend_on_scene_scale_or_position),
        cmocka_unit_test(casting_and_receiving_can_be_disabled_per_object),
        cmocka_unit_test(shadows_respect_alpha_cutouts),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
