// Pictures that are the mean of several samples of the pixel, the lens, the shutter and the lights.
#include "support/floor.h"
#include "support/run.h"

// A white card on black, seen with 100 pixels to one unit of x / z.
#define CARD_SCENE                                                                                 \
    "{'image': {'size': [101, 101], 'background': 0, 'samples': 128}, 'lights': [],"               \
    " 'camera': {'position': [0, 0, 0], 'target': [0, 0, -2], 'intrinsics': {'fx': 100}},"         \
    " 'objects': [{'shape': 'plane', 'size': 8, 'rotation': [90, 0, 0], 'position': [4, 0, -4],"   \
    "              'material': {'color': 1, 'shading': 'unlit'}}]}"

// The share of a disc of radius 1 that lies left of x.
static double disc_share(double x) {
    x = fmin(fmax(x, -1), 1);
    return 0.5 + (x * sqrt(1 - x * x) + asin(x)) / M_PI;
}

TEST(a_pixel_shows_its_coverage_in_linear_light) {
    const Image *image = render(
        CARD_SCENE, "image.samples=8\nobjects.0.position.0=4.01\nobjects.0.material.color=3");
    assert_grey(image, 50, 50, 0.75);
    assert_grey(image, 49, 50, 0);
    image = render(CARD_SCENE,
                   "image.samples=8\nobjects.0.position.0=4.01\nimage.background=transparent");
    assert_bytes(image, 50, 50, 255, 255, 255, 64, 1);
}

// Its diameter is aperture x fx x |1 / focus - 1 / depth|, which is 20 pixels in both cases.
TEST(an_edge_is_blurred_by_the_circle_of_confusion) {
    const char *const lenses[] = {"camera.aperture=0.8", "camera.aperture=1.6\ncamera.focus=8"};
    for (size_t i = 0; i < COUNT_OF(lenses); i++) {
        const Image *image = render(CARD_SCENE, lenses[i]);
        for (int x = 36; x <= 64; x++) {
            assert_near(linear_at(image, x, 50, 0), disc_share((x - 50) / 10.0), 0.025);
        }
        assert_grey(image, 39, 50, 0);
        assert_grey(image, 61, 50, 1);
    }
}

TEST(the_plane_of_focus_is_sharp) {
    const Image *image = render(CARD_SCENE, "camera.aperture=0.8\ncamera.focus=4");
    assert_grey(image, 49, 50, 0);
    assert_near(linear_at(image, 50, 50, 0), 0.5, 0.01);
    assert_grey(image, 51, 50, 1);
}

#define MOVING                                                                                     \
    "animation.fps=10\nimage.shutter=0.5\nobjects.0.position={'keys': [[0, [-12, 0, -4]], [2, "    \
    "[20, 0, -4]]]}\n"

// At 16 units a second it moves 0.8 while the shutter is open, which is 20 pixels.
TEST(a_blur_is_as_long_as_the_move_and_centred_on_the_frame) {
    const Image *image = draw_at(open_scene(CARD_SCENE, MOVING), 1);
    for (int x = 36; x <= 64; x++) {
        assert_near(linear_at(image, x, 50, 0), fmin(fmax((x - 40) / 20.0, 0), 1), 0.015);
    }
}

TEST(data_outputs_stay_sharp) {
    LoadedScene *loaded = open_scene(CARD_SCENE, MOVING
                                     "camera.aperture=0.8\nimage.samples=4\nimage.size=[100, 100]");
    draw_at(loaded, 1);
    const DataImages *data = draw_built_data(loaded);
    for (int x = 40; x < 60; x++) {
        assert_int_equal(data->ids[50 * 100 + x], x >= 50);
        assert_near(data->depth[50 * 100 + x], x >= 50 ? 4 : 0, 1e-5);
    }
}

// The screen is 4 above the floor, so a sun of 28.07 degrees gives a penumbra of radius 1.
TEST(a_sun_casts_the_penumbra_of_its_disc) {
    const Image *image =
        render(FLOOR_SCENE, OVERHEAD
               "lights.0.source_angle=28.07\nimage.samples=128\ncamera.position=[0, 1, 0]\n"
               "objects.1={'shape': 'plane', 'size': 20, 'position': [-10, 4, 0]}");
    for (int x = 4; x <= 36; x += 2) {
        assert_near(linear_at(image, x, 20, 0) / linear_at(image, 38, 20, 0),
                    disc_share((x - 20) / 10.0), 0.03);
    }
}

TEST(a_lamp_is_a_point_unless_it_has_a_radius) {
    const char *lamp = "lights.0={'type': 'point', 'position': [0, 8, 0], 'attenuation': [1, 0, "
                       "0]}\nimage.samples=64\n"
                       "camera.position=[0, 1, 0]\nobjects.1={'shape': 'plane', 'size': 20, "
                       "'position': [-10, 4, 0]}\n%s";
    assert_grey(render(FLOOR_SCENE, text(lamp, "")), 16, 20, 0);
    const Image *image = render(FLOOR_SCENE, text(lamp, "lights.0.source_radius=1"));
    for (int x = 12; x <= 28; x += 4) {
        assert_near(linear_at(image, x, 20, 0), disc_share((x - 20) / 10.0), 0.06);
    }
}

TEST(a_turntable_blurs_too) {
    write_text("a.json", CARD_SCENE);
    const char *command = "gnomon render a.json -q --turntable 8 --frames 0 --set image.samples=8 "
                          "--set image.shutter=%s -o %s.png";
    expect(0, "%s", text(command, "0", "sharp{frame}"));
    expect(0, "%s", text(command, "1", "blurred{frame}"));
    expect(1, "gnomon diff sharp0000.png blurred0000.png");
}

TEST(keys_that_need_samples_warn_without_them) {
    write_text("a.json", CARD_SCENE);
    const Run result = expect(
        0,
        "gnomon check a.json --set image.samples=1 --set camera.aperture=1 --set image.shutter=1");
    assert_contains(result.err, "camera.aperture=1): has no effect with one sample");
    assert_contains(result.err, "image.shutter=1): has no effect with one sample");
    assert_string_equal(expect(0, "gnomon check a.json --set camera.aperture=1").err,
                        "a.json: ok\n");
}

TEST(a_look_lies_under_the_scene) {
    const ImageSpec *image =
        &open_scene(FLOOR_SCENE, "look=photo\nimage.bounces=2")->scene->spec.image;
    assert_int_equal(image->samples, 8);
    assert_int_equal(image->bounces, 2);
    assert_int_equal(
        open_scene(FLOOR_SCENE, "look=photo\nimage.shutter=1")->scene->spec.image.samples, 64);
    assert_int_equal(open_scene(FLOOR_SCENE, "look=photo\nlook=none")->scene->spec.image.bounces,
                     0);
    assert_contains(expect(2, "gnomon render a.json --look phot").err, "did you mean \"photo\"");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pixel_shows_its_coverage_in_linear_light),
        cmocka_unit_test(an_edge_is_blurred_by_the_circle_of_confusion),
        cmocka_unit_test(the_plane_of_focus_is_sharp),
        cmocka_unit_test(a_blur_is_as_long_as_the_move_and_centred_on_the_frame),
        cmocka_unit_test(data_outputs_stay_sharp),
        cmocka_unit_test(a_sun_casts_the_penumbra_of_its_disc),
        cmocka_unit_test(a_lamp_is_a_point_unless_it_has_a_radius),
        cmocka_unit_test(a_turntable_blurs_too),
        cmocka_unit_test(keys_that_need_samples_warn_without_them),
        cmocka_unit_test(a_look_lies_under_the_scene),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
