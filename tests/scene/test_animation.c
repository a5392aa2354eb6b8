// Compares animated values and hierarchies with calculated values.
#include "support/render.h"

// The x of an object whose position is `value`, in a scene with these named values.
static double x_at(const char *values, const char *value, double time) {
    LoadedScene *loaded =
        open_scene(text("{'objects': [{'position': %s}], 'values': {%s}}", value, values), NULL);
    return frame_at(loaded, time)->state.poses.items[0].world.col[3].x;
}

static double keyed(const char *options, double time) {
    return x_at(text("'v': {'keys': [[1, 10], [3, 20], [4, 0]], %s}", options), "{'follow': 'v'}",
                time);
}

TEST(keyframes_are_linear_and_clamped_at_the_ends) {
    const double cases[][2] = {{-5, 10}, {1, 10}, {1.5, 12.5}, {3, 20}, {3.75, 5}, {9, 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_near(keyed("", cases[i][0]), cases[i][1], 1e-5);
    }
    const char *jump = "{'keys': [[1, [1, 0, 0]], [1, [5, 0, 0]]]}";
    assert_near(x_at("", jump, 0.99), 1, 0);
    assert_near(x_at("", jump, 1), 5, 0);
}

TEST(step_ease_and_spline) {
    assert_near(keyed("'interpolation': 'step'", 2.99), 10, 0);
    assert_near(keyed("'interpolation': 'step'", 3), 20, 0);
    assert_near(keyed("'interpolation': 'ease'", 1.5), 10 + 10 * 0.15625, 1e-5);
    // Hermite, with slopes of 5 and -10/3 over a span of 2.
    assert_near(keyed("'interpolation': 'spline'", 2), 15 + 2 * (5 + 10 / 3.0) / 8, 1e-5);
    assert_near(keyed("'interpolation': 'spline'", 3), 20, 1e-5);
    const char *wave =
        "'v': {'keys': [[0, 0], [1, 1], [2, 0]], 'interpolation': 'spline', 'repeat': 'loop'}";
    // The slope is 0 where the loop joins.
    assert_near(x_at(wave, "{'follow': 'v'}", 2.25), 0.15625, 1e-6);
}

TEST(loop_ping_pong_speed_and_delay) {
    assert_near(keyed("'repeat': 'loop'", 4.5), 12.5, 1e-5);
    assert_near(keyed("'repeat': 'loop'", 0.75), 5, 1e-5);
    assert_near(keyed("'repeat': 'loop'", 3e9 + 1.5), 12.5, 1e-4);
    assert_near(keyed("'repeat': 'ping-pong'", 4.25), 5, 1e-5);
    assert_near(keyed("'repeat': 'ping-pong'", 6.5), 12.5, 1e-5);
    assert_near(keyed("'speed': 2, 'delay': 10", 10.75), 12.5, 1e-5);
}

TEST(a_named_value_drives_others) {
    const char *values =
        "'b': {'follow': 'a', 'scale': 2}, 'a': {'keys': [[0, 0], [10, 1]]}, 'fixed': [7, 8, 9]";
    assert_near(x_at(values, "{'follow': 'b', 'scale': [10, 0, 0], 'offset': 1}", 3), 7, 1e-5);
    assert_near(x_at(values, "{'follow': 'fixed'}", 3), 7, 0);
    assert_near(x_at(values, "{'follow': 'a', 'at_most': 0.3, 'scale': 4}", 3), 4, 0);
    assert_near(x_at(values, "{'follow': 'a', 'at_most': 0.3, 'scale': 4}", 3.01), 0, 0);
    assert_near(x_at(values, "{'follow': 'a', 'at_least': 0.2, 'at_most': 0.3}", 1), 0, 0);
    assert_near(x_at(values, "{'follow': 'a', 'keys': [[0.5, [0, 0, 0]], [1, [100, 0, 0]]]}", 6),
                20, 1e-4);
    assert_near(x_at(values, "{'follow': 'time', 'scale': 0.5}", 7), 3.5, 0);
}

static const char lit[] =
    "{'image': {'size': [4, 4], 'background': 0}, 'values': {'day': {'keys': [[0, 1], [1, 0]]}},"
    " 'camera': {'position': [0, 2, 0], 'target': [0, 0, 0], 'ortho_height': 1},"
    " 'lights': [{'type': 'directional', 'direction': [0, -1, 0]}],"
    " 'objects': [{'shape': 'plane', 'size': 9, 'material': {'color': 1}}]}";

TEST(lights_materials_exposure_fog_and_visibility_can_be_animated) {
    const char *half[] = {
        "lights.0.intensity={'follow': 'day'}",
        "objects.0.material.color={'keys': [[0, '#000'], [1, '#fff']]}",
        "objects.0.material.opacity={'follow': 'day'}",
        "image.exposure={'follow': 'day'}",
        "lights.0.enabled={'follow': 'day', 'at_least': 0.6}\nambient={'follow': 'day'}",
        "objects.0.visible={'keys': [[0, true], [0.5, false]]}\nimage.background={'follow': 'day'}",
        "fog.density={'keys': [[0, 0], [1, 0.693147]]}",
    };
    for (size_t i = 0; i < COUNT_OF(half); i++) {
        assert_linear(draw_at(open_scene(lit, half[i]), 0.5), 1, 1, 0.5, 0.5, 0.5);
    }
    assert_linear(draw_at(open_scene(lit, text("%s\nvalues.day=0.25", half[0])), 0.5), 1, 1, 0.25,
                  0.25, 0.25);
    assert_linear(draw_at(open_scene(lit, text("%s\nvalues.day.speed=0.5", half[0])), 0.5), 1, 1,
                  0.75, 0.75, 0.75);
}

TEST(results_stay_within_the_range_of_their_key) {
    const Frame *frame =
        frame_at(open_scene(lit, "objects.0.material.opacity={'follow': "
                                 "'time'}\nambient={'follow': 'time', 'scale': -1}"),
                 5);
    assert_near(frame->materials.items[0].material.surface.opacity, 1, 0);
    assert_near(frame->ambient_light.ambient.x, 0, 0);
}

static vec3s transformed(const char *object, vec3s point, double time) {
    LoadedScene *loaded = open_scene(text("{'objects': [{%s}]}", object), NULL);
    return glms_mat4_mulv3(frame_at(loaded, time)->state.poses.items[0].world, point, 1);
}

TEST(quaternions_slerp_along_the_shortest_arc) {
    // The second keyframe is a 90-degree rotation about Y, negated and not normalised.
    const char *object = "'quaternion': {'keys': [[0, [0, 0, 0, 1]], [3, [0, -2, 0, -2]]]}";
    assert_vec3_near(transformed(object, VEC3(1, 0, 0), 1), sqrt(0.75), 0, -0.5, 1e-6);
}

TEST(spin_and_orbit_need_no_keyframes) {
    assert_vec3_near(transformed("'spin': 45, 'position': [5, 0, 0]", VEC3(1, 0, 0), 2), 5, 0, -1,
                     1e-6);
    assert_vec3_near(transformed("'spin': {'axis': [0, 0, 2], 'speed': 90}, 'rotation': [0, 90, 0]",
                                 VEC3(0, 1, 0), 1),
                     0, 0, 1, 1e-6);
    const char *orbit =
        "'position': [5, 0, 0], 'orbit': {'speed': 45, 'center': [1, 0, 0], 'keep_facing': %s}";
    assert_vec3_near(transformed(text(orbit, "false"), VEC3(1, 0, 0), 2), 1, 0, -5, 1e-6);
    assert_vec3_near(transformed(text(orbit, "true"), VEC3(1, 0, 0), 8e6 + 2), 2, 0, -4, 1e-6);
}

TEST(lights_attach_to_objects_and_to_the_camera) {
    LoadedScene *loaded =
        open_scene("{'camera': {'position': [0, 1, 0], 'target': [9, 1, 0]},"
                   " 'objects': [{'name': 'arm', 'position': [0, 3, 0], 'spin': 90, 'visible': "
                   "{'keys': [[0, true], [2, false]]}}],"
                   " 'lights': [{'type': 'spot', 'parent': 'camera', 'position': [1, 2, 0]},"
                   "            {'type': 'directional', 'direction': [0, -1, 0], 'orbit': {'axis': "
                   "[1, 0, 0], 'speed': 90}},"
                   "            {'type': 'spot', 'position': [4, 0, 0], 'look_at': 'arm'},"
                   "            {'type': 'spot', 'parent': 'arm', 'position': [2, 0, 0]}]}",
                   NULL);
    const Light *lights = frame_at(loaded, 1)->lights.items;
    assert_vec3_near(lights[0].position, 0, 3, 1, 1e-6);
    assert_vec3_near(lights[0].direction, 1, 0, 0, 1e-6);
    assert_vec3_near(lights[1].direction, 0, 0, -1, 1e-6);
    assert_vec3_near(lights[2].direction, -0.8, 0.6, 0, 1e-6);
    assert_vec3_near(lights[3].position, 0, 3, -2, 1e-6);
    assert_vec3_near(lights[3].direction, -1, 0, 0, 1e-6);
    assert_int_equal(frame_at(loaded, 2)->lights.count, 3);
}

TEST(the_duration_comes_from_what_moves) {
    const struct {
        const char *scene;
        double duration;
    } cases[] = {
        {"{}", 0},
        {"{'ambient': {'keys': [[0, 0], [3, 1]], 'repeat': 'ping-pong', 'speed': 2}, 'objects': "
         "[{'spin': 1}]}",
         3},
        {"{'objects': [{'spin': -45}, {'orbit': 90}]}", 8},
        {"{'camera': {'tour': [{'duration': 2}, {'duration': 3}]}}", 5},
        {"{'camera': {'path': {'points': [[0, 0, 0], [6, 0, 8]], 'speed': 4}}}", 2.5},
        {"{'camera': {'orbit': 10}, 'animation': {'duration': 1}}", 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_near(open_scene(cases[i].scene, NULL)->scene->duration, cases[i].duration, 1e-5);
    }
}

TEST(bad_animation_is_refused) {
    assert_refused("{'ambient': {'keys': [[1, 0], [0, 1]]}}", NULL,
                   "ambient.keys[1]: keys must be in order");
    assert_refused("{'ambient': {'keys': []}}", NULL, "expected [[time, value], ...]");
    assert_refused("{'camera': {'fov': {'keys': [[0, 200]]}}}", NULL,
                   "camera.fov.keys[0]: expected a number from");
    assert_refused("{'ambient': {'key': []}}", NULL, "did you mean \"keys\"?");
    assert_refused("{'ambient': {}}", NULL, "needs \"keys\" or \"follow\"");
    assert_refused("{'values': {'day': 1}, 'ambient': {'follow': 'dya'}}", NULL,
                   "did you mean \"day\"?");
    assert_refused("{'values': {'day': 1}}", "values.dya=0", "did you mean \"day\"?");
    assert_refused("{'values': {'a': {'follow': 'b'}, 'b': {'follow': 'a'}}}", NULL, "cycle");
    assert_refused("{'lights': [{'type': 'point', 'parent': 'amr'}], 'objects': [{'name': 'arm'}]}",
                   NULL, "did you mean \"arm\"?");
    assert_refused("{'camera': {'look_at': 'a'}, 'objects': [{'name': 'a'}, {'name': 'a'}]}", NULL,
                   "rename one");
    assert_refused("{'camera': {'path': [[1, 1, 1], [1, 1, 1]]}}", NULL, "two different points");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keyframes_are_linear_and_clamped_at_the_ends),
        cmocka_unit_test(step_ease_and_spline),
        cmocka_unit_test(loop_ping_pong_speed_and_delay),
        cmocka_unit_test(a_named_value_drives_others),
        cmocka_unit_test(lights_materials_exposure_fog_and_visibility_can_be_animated),
        cmocka_unit_test(results_stay_within_the_range_of_their_key),
        cmocka_unit_test(quaternions_slerp_along_the_shortest_arc),
        cmocka_unit_test(spin_and_orbit_need_no_keyframes),
        cmocka_unit_test(lights_attach_to_objects_and_to_the_camera),
        cmocka_unit_test(the_duration_comes_from_what_moves),
        cmocka_unit_test(bad_animation_is_refused),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
