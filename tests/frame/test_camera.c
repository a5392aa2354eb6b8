// Compares moving cameras with calculated poses, and checks that framing and shadows stay stable
// while the camera moves.
#include "support/render.h"

static LoadedScene *open_camera(const char *camera) {
    return open_scene(
        text("{'image': {'size': [200, 100]}, 'camera': {%s},"
             " 'objects': [{'name': 'car', 'shape': 'box', 'spin': 90,"
             "              'position': {'keys': [[0, [0, 0, 0]], [2, [8, 0, 0]]]}}]}",
             camera),
        NULL);
}

static View view_at(LoadedScene *loaded, double time) {
    return frame_at(loaded, time)->camera.view;
}

TEST(position_target_and_fov_take_keyframes) {
    const View view = view_at(
        open_camera("'position': {'keys': [[0, [0, 0, 4]], [2, [6, 0, 4]]]}, 'target': [0, 0, 0],"
                    "'fov': {'keys': [[0, 60], [2, 120]]}"),
        1);
    assert_vec3_near(view.origin, 3, 0, 4, 1e-6);
    assert_vec3_near(view.axes[2], -0.6, 0, -0.8, 1e-6);
    assert_near(view.high.y, 1, 1e-6);
}

TEST(a_path_keeps_one_speed_however_its_points_are_spaced) {
    LoadedScene *loaded =
        open_camera("'path': {'points': [[0, 0, 0], [0.1, 0, 0], [0.1, 0, 0], [1, 0, "
                    "0], [10, 0, 0]], 'duration': 5}");
    for (int i = -2; i < 60; i++) {
        const View view = view_at(loaded, i * 0.1);
        assert_vec3_near(view.origin, fmin(fmax(i * 0.2, 0), 10), 0, 0, 1e-4);
        assert_vec3_near(view.axes[2], 1, 0, 0, 1e-6);
    }
    loaded = open_camera("'path': {'points': [[0, 0, 0], [9, 1, 0], [10, 0, 1], [9, 3, 7], [-4, 0, "
                         "2]], 'speed': 2}");
    for (int i = 0; i < 150; i++) {
        const vec3s before = view_at(loaded, i * 0.1).origin;
        assert_near(glms_vec3_distance(before, view_at(loaded, i * 0.1 + 0.01).origin), 0.02, 1e-4);
    }
}

// Barry and Goldman's pyramid for the segment from p[1] to p[2], with centripetal knots.
static vec3s catmull_rom_reference(const vec3s p[4], float fraction) {
    float knots[4] = {0};
    for (int i = 1; i < 4; i++) {
        knots[i] = knots[i - 1] + sqrtf(glms_vec3_distance(p[i], p[i - 1]));
    }
    const float t = glm_lerp(knots[1], knots[2], fraction);
    vec3s level[3];
    for (int i = 0; i < 3; i++) {
        level[i] = glms_vec3_mix(p[i], p[i + 1], (t - knots[i]) / (knots[i + 1] - knots[i]));
    }
    for (int i = 0; i < 2; i++) {
        level[i] =
            glms_vec3_mix(level[i], level[i + 1], (t - knots[i]) / (knots[i + 2] - knots[i]));
    }
    return glms_vec3_mix(level[0], level[1], fraction);
}

TEST(a_path_is_a_centripetal_catmull_rom_spline) {
    const vec3s points[] = {{{0, 0, 0}}, {{9, 1, 0}}, {{10, 0, 1}}, {{2, 3, 7}}};
    const Spline *path =
        &open_camera("'path': [[0, 0, 0], [9, 1, 0], [10, 0, 1], [2, 3, 7]]")->scene->camera.path;
    for (int step = 0; step <= 4; step++) {
        float nearest = INFINITY;
        for (int i = 0; i < 20000; i++) {
            vec3s tangent;
            nearest = fminf(nearest,
                            glms_vec3_distance(spline_at(path, path->length * i / 20000, &tangent),
                                               catmull_rom_reference(points, (float)step / 4)));
        }
        assert_near(nearest, 0, 1e-3);
    }
}

#define SQUARE                                                                                     \
    "'path': {'points': [[3, 4, 0], [0, 4, -3], [-3, 4, 0], [0, 4, 3]], 'closed': true, "          \
    "'duration': 4"

TEST(a_closed_path_loops_and_looks_ahead_at_a_point_or_at_an_object) {
    View view = view_at(open_camera(SQUARE "}"), 5);
    assert_vec3_near(view.origin, 0, 4, -3, 1e-5);
    assert_vec3_near(view.axes[2], -1, 0, 0, 1e-5);
    const double quarter = open_camera(SQUARE "}")->scene->camera.path.length / 4;
    view = view_at(open_camera(text(SQUARE ", 'look_ahead': %.9g}", quarter)), 0);
    assert_vec3_near(view.axes[2], -sqrt(0.5), 0, -sqrt(0.5), 1e-5);
    view = view_at(open_camera(SQUARE "}, 'target': [0, 0, 0]"), 1);
    assert_vec3_near(view.axes[2], 0, -0.8, 0.6, 1e-5);
    view = view_at(open_camera(SQUARE "}, 'look_at': 'car'"), 1);
    assert_vec3_near(view.axes[2], 4 / sqrt(41), -4 / sqrt(41), 3 / sqrt(41), 1e-5);
}

TEST(an_orbit_passes_over_the_pole) {
    LoadedScene *loaded = open_camera(
        "'position': [1, 0, 5], 'target': [1, 0, 0], 'orbit': {'axis': [-1, 0, 0], 'speed': 1}");
    for (int degrees = 0; degrees <= 180; degrees += 15) {
        const double angle = degrees * M_PI / 180;
        const View view = view_at(loaded, degrees);
        assert_vec3_near(view.origin, 1, 5 * sin(angle), 5 * cos(angle), 1e-5);
        assert_vec3_near(view.axes[0], 1, 0, 0, 1e-6);
        assert_vec3_near(view.axes[2], 0, -sin(angle), -cos(angle), 1e-6);
    }
    const View view =
        view_at(open_camera("'position': [0, 0, 8], 'target': [0, 0, 0], 'orbit': {'zoom': 2,"
                            " 'quaternion': {'keys': [[0, [0, 0, 0, 1]], [3, [0, 1, 0, 1]]]}}"),
                1);
    assert_vec3_near(view.origin, 2, 0, 4 * sqrt(0.75), 1e-5);
}

TEST(a_tour_adds_up_its_legs) {
    LoadedScene *loaded =
        open_camera("'position': [0, 1, 0], 'target': [0, 1, -1], 'tour': ["
                    " {'duration': 2, 'forward': 4}, {'duration': 1, 'turn': 90},"
                    " {'duration': 1, 'pitch': -30}, {'duration': 2, 'forward': -2},"
                    " {'duration': 0, 'pitch': 30}, {'duration': 1, 'forward': "
                    "3.14159265, 'turn': -180, 'rise': 5}]");
    assert_vec3_near(view_at(loaded, 1).origin, 0, 1, -2, 1e-5);
    assert_vec3_near(view_at(loaded, 2.5).axes[2], -sqrt(0.5), 0, -sqrt(0.5), 1e-6);
    assert_vec3_near(view_at(loaded, 4).axes[2], -sqrt(0.75), -0.5, 0, 1e-6);
    assert_vec3_near(view_at(loaded, 6).origin, sqrt(3), 2, -4, 1e-5);
    // The last leg is half a circle of radius 1.
    assert_vec3_near(view_at(loaded, 99).origin, sqrt(3), 7, -6, 1e-4);
    assert_vec3_near(view_at(loaded, 99).axes[1], 0, -1, 0, 1e-5);
}

TEST(a_camera_follows_its_parent_object) {
    const View view = view_at(open_camera("'parent': 'car', 'position': [0, 2, 3]"), 1);
    assert_vec3_near(view.origin, 7, 2, 0, 1e-5);
    assert_vec3_near(view.axes[2], -1, 0, 0, 1e-6);
}

static const char dot_scene[] =
    "{'image': {'background': 'transparent', 'antialias': 'none'}, 'animation': {'fps': 10},"
    " 'objects': [{'shape': 'box', 'size': [0.02, 0.02, 0.001], 'position': [0.51, -0.29, -2]}]}";

// The box covers the one pixel that x = 0.255 fx + cx and y = 0.145 fy + cy fall in.
static void assert_dot(const Image *image, int x, int y) {
    for (int i = 0; i < image->width * image->height; i++) {
        assert_int_equal(image->pixels[i * 4 + 3], i == y * image->width + x ? 255 : 0);
    }
}

TEST(intrinsics_put_a_point_on_its_pixel) {
    const char *camera = "camera={'position': [0, 0, 0], 'target': [0, 0, -1], 'intrinsics': "
                         "%s}\nimage.size=[120,80]";
    assert_dot(render(dot_scene, text(camera, "{'fx': 100, 'cx': 20, 'cy': 10}")), 45, 24);
    assert_dot(
        render(dot_scene, text(camera, "{'fx': 200, 'fy': 240, 'cy': 0.2, 'size': [240, 160]}")),
        85, 17);
}

TEST(poses_come_from_a_transforms_file) {
    write_text("t.json",
               "{'w': 120, 'h': 80, 'fl_x': 100, 'cx': 20, 'cy': 10, 'frames': ["
               " {'transform_matrix': [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]]},"
               " {'transform_matrix': [[0, 0, 1, 4], [0, 1, 0, 2], [-1, 0, 0, 6]], 'fl_x': 50}]}");
    LoadedScene *loaded = open_scene(dot_scene, "camera.poses=t.json");
    assert_near(loaded->scene->duration, 0.2, 1e-9);
    assert_dot(draw_at(loaded, 0), 45, 24);
    assert_vec3_near(view_at(loaded, 0.1).origin, 4, 2, 6, 0);
    assert_vec3_near(view_at(loaded, 0.1).axes[2], -1, 0, 0, 1e-6);
    assert_near(view_at(loaded, 0.1).high.x, 2, 1e-6);
    assert_vec3_near(view_at(loaded, 0.05).axes[2], -sqrt(0.5), 0, -sqrt(0.5), 1e-6);

    write_text("t.json", "{'camera_angle_x': 1.5707963, 'frames': [{'transform_matrix': [[1, 0, 0, "
                         "0], [0, 1, 0, 0], [0, 0, 1, 0]]}]}");
    assert_near(view_at(open_scene(dot_scene, "camera.poses=t.json"), 0).high.y, 720 / 1280.0,
                1e-6);
    write_text("t.json", "{'frames': [\n{'transform_matrix': [[1, 0, 0]]}]}");
    assert_refused(dot_scene, "camera.poses=t.json",
                   "t.json:2:1: frames[0]: needs \"transform_matrix\"");
}

static bool touches_border(const Image *image) {
    bool touches = false;
    for (int i = 0; i < image->width * image->height; i++) {
        const int x = i % image->width;
        const int y = i / image->width;
        touches |= image->pixels[i * 4 + 3] &&
                   (x == 0 || y == 0 || x == image->width - 1 || y == image->height - 1);
    }
    return touches;
}

TEST(automatic_framing_keeps_its_distance_and_shows_everything) {
    const char *cameras[] = {"{}", "{'orbit': 100}", "{'orbit': {'axis': [1, 0, 1], 'speed': 100}}",
                             "{'azimuth': {'follow': 'time', 'scale': 100}, 'target': [1, 1, 1]}"};
    for (size_t i = 0; i < COUNT_OF(cameras); i++) {
        LoadedScene *loaded =
            open_scene(dot_scene, text("image.size=[60,60]\ncamera=%s\nobjects.0={'shape': 'box', "
                                       "'size': [4, 1, 0.3], 'spin': 70,"
                                       " 'position': {'keys': [[0, [0, 0, 0]], [3, [3, 2, 0]]]}}",
                                       cameras[i]));
        const vec3s center = i == 3 ? VEC3(1, 1, 1) : bounds_center(loaded->bounds.whole);
        const float distance = glms_vec3_distance(view_at(loaded, 0).origin, center);
        for (int step = 0; step <= 12; step++) {
            assert_false(touches_border(draw_at(loaded, step / 4.0)));
            assert_near(glms_vec3_distance(loaded->frame.camera.view.origin, center), distance,
                        1e-4);
        }
    }
}

static const char avenue[] =
    "{'image': {'size': [160, 120], 'antialias': 'none'}, 'ambient': 0.1,"
    " 'lights': [{'type': 'directional', 'direction': [-1, -1.3, 0.4]}, {'type': 'point', "
    "'position': [1, 3, 1]}],"
    " 'objects': [{'shape': 'plane', 'size': 300}, {'shape': 'box', 'position': [90, 0.5, -90]},"
    "             {'shape': 'box', 'position': [-60, 0.5, 80]},"
    "             {'shape': 'torus', 'position': [0.3, 1, 0], 'rotation': [20, 0, 30], 'material': "
    "{'shading': 'unlit'}}]}";

TEST(shadows_do_not_shimmer_as_the_camera_slides) {
    // The camera moves one pixel per second, so each picture should be the previous picture shifted
    // by one pixel.
    LoadedScene *loaded = open_scene(
        avenue, "camera={'ortho_height': 3, 'up': [0, 0, -1], 'target': {'follow': 'time', "
                "'scale': [0.025, 0, 0]},"
                " 'position': {'follow': 'time', 'scale': [0.025, 0, 0], 'offset': [0, 9, 0]}}");
    for (int time = 0; time < 6; time++) {
        const Image *before = draw_at(loaded, time);
        const Image *after = draw_at(loaded, time + 1);
        assert_true(loaded->frame.shadow_maps.items[0].paged);
        int changed = 0;
        for (int i = 0; i < 160 * 120; i++) {
            changed +=
                i % 160 > 0 && abs(before->pixels[i * 4 + 1] - after->pixels[(i - 1) * 4 + 1]) > 8;
        }
        assert_in_range(changed, 0, 4);
    }
}

TEST(shadows_do_not_pop_as_cascades_take_over) {
    // The camera zooms out through a change of cascade. Without blending, that change would double
    // the penumbra's width. Pixel sampling alone varies the measured width by a fifth.
    LoadedScene *loaded = open_scene(
        avenue,
        "lights.1=null\nobjects.3.position=[20,26,-8]\nimage.gamma=1\n"
        "camera={'position': [0, 9, 0], 'target': [0, 0, 0], 'ortho_height': {'follow': 'time'}}");
    double last = 0;
    float texels[2] = {0};
    for (int step = 0; step < 184; step++) {
        const double height = 1.6 * pow(1.005, step);
        const Image *image = draw_at(loaded, height);
        // The penumbra's width is its area in pixels divided by the length of the shadow's edge.
        double width = 0;
        for (size_t i = 0; i < (size_t)160 * 120; i++) {
            const double lit = (image->pixels[i * 4] - 20.4) / (image->pixels[0] - 20.4);
            width += lit * (1 - lit) * height;
        }
        REQUIRE(step == 0 || fabs(width / last - 1) < 0.4, "it jumps from %g to %g", last, width);
        last = width;
        texels[step > 0] = loaded->frame.lights.items[0].texel;
    }
    assert_true(texels[1] >= 2 * texels[0]);
}

TEST(frames_do_not_depend_on_earlier_frames) {
    LoadedScene *loaded = open_scene(
        avenue, "camera={'position': [3, 2, 4], 'target': [0, 0, 0], 'orbit': 40}\n"
                "objects.3.spin=30\nlights.1.enabled={'keys': [[0, true], [2, false], [3, true]]}");
    Hash in_order[6];
    for (int i = 0; i < 6; i++) {
        const Image *image = draw_at(loaded, i);
        in_order[i] = hash_bytes(0, image->pixels, image_size_in_bytes(image));
    }
    const int shuffled[] = {4, 0, 5, 5, 2, 1, 3};
    for (size_t i = 0; i < COUNT_OF(shuffled); i++) {
        const Image *image = draw_at(loaded, shuffled[i]);
        assert_true(hash_bytes(0, image->pixels, image_size_in_bytes(image)) ==
                    in_order[shuffled[i]]);
    }
}

TEST(a_moving_camera_does_not_change_shadow_maps) {
    LoadedScene *loaded = open_scene(avenue, "camera={'position': [3, 2, 4], 'target': [0, 0, 0], "
                                             "'orbit': 40}\nobjects.1=null\nobjects.1=null");
    const Frame *frame = frame_at(loaded, 0);
    Hash maps[7];
    assert_int_equal(frame->shadow_maps.count, 7);
    for (size_t i = 0; i < 7; i++) {
        maps[i] = frame->shadow_maps.items[i].hash;
    }
    frame = frame_at(loaded, 2);
    for (size_t i = 0; i < 7; i++) {
        assert_true(frame->shadow_maps.items[i].hash == maps[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(position_target_and_fov_take_keyframes),
        cmocka_unit_test(a_path_keeps_one_speed_however_its_points_are_spaced),
        cmocka_unit_test(a_path_is_a_centripetal_catmull_rom_spline),
        cmocka_unit_test(a_closed_path_loops_and_looks_ahead_at_a_point_or_at_an_object),
        cmocka_unit_test(an_orbit_passes_over_the_pole),
        cmocka_unit_test(a_tour_adds_up_its_legs),
        cmocka_unit_test(a_camera_follows_its_parent_object),
        cmocka_unit_test(intrinsics_put_a_point_on_its_pixel),
        cmocka_unit_test(poses_come_from_a_transforms_file),
        cmocka_unit_test(automatic_framing_keeps_its_distance_and_shows_everything),
        cmocka_unit_test(shadows_do_not_shimmer_as_the_camera_slides),
        cmocka_unit_test(shadows_do_not_pop_as_cascades_take_over),
        cmocka_unit_test(frames_do_not_depend_on_earlier_frames),
        cmocka_unit_test(a_moving_camera_does_not_change_shadow_maps),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
