// Compares glTF's animations, skins and morph targets with calculated values.
#include "frame/hash.h"
#include "support/gltf_sample.h"

#define SQRT_HALF 0.70710678F
#define CLIP(name, node, path, sampler)                                                            \
    "{'name': '" name "', 'samplers': [{" sampler                                                  \
    "}], 'channels': [{'sampler': 0, 'target': {'node': " #node ", 'path': '" path "'}}]}"
#define KEYS "'input': 1, 'output': 2"
#define ANIMATED(path, sampler)                                                                    \
    TRIANGLE_MESH ", 'nodes': [{'mesh': 0}], 'animations': [" CLIP("a", 0, path, sampler) "]"
#define CLAMPED "'animation': {'repeat': 'clamp'}"

static double x_at(LoadedScene *loaded, double time) {
    return corner_at(loaded, time, 0, 0).x;
}

static void begin_slide(void) {
    sample_begin_triangle();
    FLOATS("SCALAR", 1, 3, 4);
    FLOATS("VEC3", 10, 0, 0, 20, 0, 0, 0, 0, 0);
}

TEST(keyframes_interpolate_as_linear_step_or_cubic) {
    begin_slide();
    LoadedScene *loaded = sample_open(ANIMATED("translation", KEYS), CLAMPED);
    const double cases[][2] = {{0, 10}, {1.5, 12.5}, {3, 20}, {3.75, 5}, {9, 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_near(x_at(loaded, cases[i][0]), cases[i][1], 1e-5);
    }
    loaded = sample_open(ANIMATED("translation", KEYS ", 'interpolation': 'STEP'"), CLAMPED);
    assert_near(x_at(loaded, 2.99), 10, 0);
    assert_near(x_at(loaded, 3), 20, 0);

    sample_begin_triangle();
    FLOATS("SCALAR", 0, 2);
    FLOATS("VEC3", 99, 0, 0, 1, 0, 0, 4, 0, 0, -2, 0, 0, 5, 0, 0, 99, 0, 0);
    loaded = sample_open(ANIMATED("translation", KEYS ", 'interpolation': 'CUBICSPLINE'"), CLAMPED);
    // The four Hermite basis weights at t = 0.25, with each tangent multiplied by the interval.
    assert_near(x_at(loaded, 0.5), 0.84375 * 1 + 0.140625 * 8 + 0.15625 * 5 - 0.046875 * -4, 1e-5);
    assert_near(x_at(loaded, 2), 5, 0);
}

TEST(a_model_keeps_its_rest_pose_in_a_scene_without_animation) {
    begin_slide();
    sample_write("m.glb", ANIMATED("translation", KEYS));
    assert_near(x_at(open_scene("{'objects': [{'model': 'm.glb'}]}", NULL), 3), 0, 0);
    assert_near(x_at(open_scene("{'objects': [{'model': 'm.glb'}], 'animation': {}}", NULL), 3), 20,
                0);
}

TEST(rotations_slerp_along_the_shortest_arc) {
    sample_begin_triangle();
    FLOATS("SCALAR", 0, 3);
    SAMPLE_DATA(int16_t, 5122, "VEC4", "'normalized': true", 0, 0, 0, 32767, 0, 0, -23170, -23170);
    LoadedScene *loaded =
        sample_open(TRIANGLE_MESH ", 'animations': [" CLIP(
                        "a", 0, "rotation", KEYS) "],"
                                                  "'nodes': [{'mesh': 0, 'matrix': [2, 0, 0, 0, 0, "
                                                  "2, 0, 0, 0, 0, 2, 0, 0, 0, 1, 1]}]",
                    "");
    assert_vec3_near(corner_at(loaded, 1, 0, 1), sqrt(3), 1, 1, 1e-5);
}

TEST(playback_loops_and_sets_the_duration) {
    begin_slide();
    LoadedScene *loaded = sample_open(ANIMATED("translation", KEYS), "");
    assert_near(x_at(loaded, 5.5), 12.5, 1e-5);
    assert_near(loaded->scene->duration, 4, 0);
    loaded = sample_open(ANIMATED("translation", KEYS),
                         "'animation': {'repeat': 'ping-pong', 'speed': 2, 'delay': 10}");
    assert_near(x_at(loaded, 9), 10, 0);
    assert_near(x_at(loaded, 10.75), 12.5, 1e-5);
    assert_near(x_at(loaded, 12.125), 5, 1e-5);
    assert_near(loaded->scene->duration, 14, 0);
    assert_near(open_scene(sample_scene("m.glb", "'tint': {'keys': [[0, 1], [1, 0]]}"), NULL)
                    ->scene->duration,
                1, 0);
}

TEST(animations_are_chosen_by_name_or_index) {
    begin_slide();
    FLOATS("VEC3", 7, 0, 0, 7, 0, 0, 7, 0, 0);
    sample_write(
        "m.glb",
        TRIANGLE_MESH ", 'nodes': [{'mesh': 0}, {'mesh': 0}], 'animations': [" CLIP(
            "walk", 0, "translation",
            KEYS) "," CLIP("run", 0, "translation",
                           "'input': 1, 'output': 3") "," CLIP("flag", 1, "translation", KEYS) "]");
    const struct {
        const char *more;
        double first, second;
    } cases[] = {{"", 10, 10},
                 {"'animation': 'run'", 7, 0},
                 {"'animation': 2", 0, 10},
                 {"'animation': {'name': 'walk'}", 10, 0},
                 {"'animation': 'all'", 7, 10},
                 {"'animation': 'none'", 0, 0}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        LoadedScene *loaded = open_scene(sample_scene("m.glb", cases[i].more), NULL);
        assert_near(x_at(loaded, 0), cases[i].first, 0);
        assert_near(corner_at(loaded, 0, 1, 0).x, cases[i].second, 0);
    }
    assert_near(open_scene(sample_scene("m.glb", ""), "animation=null")->scene->duration, 0, 0);
    assert_refused(sample_scene("m.glb", "'animation': 'wakl'"), NULL, "did you mean \"walk\"");
}

TEST(morph_targets_add_by_their_weights) {
    sample_begin_triangle();
    FLOATS("SCALAR", 0, 1);
    FLOATS("SCALAR", 0, 0, 1, 0.5F);
    FLOATS("VEC3", 0, 0, 0, 0, 0, 0, 0, 0, 1);
    FLOATS("VEC3", 0, 0, 0, 4, 0, 0, 0, 0, 0);
    const char *file =
        "'meshes': [{'weights': [0.5, 0], 'primitives': [{'attributes': {'POSITION': 0}, "
        "'targets': [{'POSITION': 3}, {'POSITION': 4}]}]}],"
        "'nodes': [{'mesh': 0}, {'mesh': 0, 'weights': [0, 1]}], 'animations': [" CLIP(
            "a", 0, "weights", KEYS) "]";
    LoadedScene *loaded = sample_open(file, "'animation': 'none'");
    assert_vec3_near(corner_at(loaded, 0, 0, 2), 0, 1, 0.5, 0);
    assert_vec3_near(corner_at(loaded, 0, 1, 1), 5, 0, 0, 0);

    loaded = sample_open(file, CLAMPED);
    assert_vec3_near(corner_at(loaded, 0.5, 0, 1), 2, 0, 0, 0);
    const Draw *draws = frame_at(loaded, 1)->state.draws.items;
    assert_vec3_near(draws[0].mesh->normals[0], 0, -SQRT_HALF, SQRT_HALF, 1e-6);
    assert_vec3_near(draws[0].bounds.max, 3, 1, 1, 0);
    assert_true(draws[0].mesh->transient && !draws[1].mesh->transient);
}

TEST(morph_targets_move_either_set_of_uvs) {
    write_png(
        "t.png", 2, 2,
        (const uint8_t[]){255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 255, 255});
    for (int set = 0; set < 2; set++) {
        sample_begin_square();
        FLOATS("SCALAR", 0, 1);
        // A quarter to the right, and a quarter down the picture.
        SAMPLE_DATA(int8_t, 5120, "VEC2", "'normalized': true", 32, 32, 32, 32, 32, 32, 32, 32);
        LoadedScene *loaded = sample_open(
            text("'meshes': [{'primitives': [{'attributes': {" SQUARE_ATTRIBUTES
                 ", 'TEXCOORD_1': 2}, 'indices': 3, 'material': 0, 'targets': [{'TEXCOORD_%d': "
                 "5}]}]}],"
                 "'materials': [{'extensions': {'KHR_materials_unlit': {}}, "
                 "'pbrMetallicRoughness': {'baseColorTexture': {'index': 0, 'texCoord': %d}}}],"
                 "'textures': [{'source': 0, 'sampler': 0}], 'samplers': [{'magFilter': 9728}], "
                 "'images': [{'uri': 't.png'}],"
                 "'nodes': [{'mesh': 0}], 'animations': [" CLIP("a", 0, "weights",
                                                                "'input': 4, 'output': 4") "]",
                 set, set),
            CLAMPED);
        const Image *moved = draw_at(loaded, 1);
        assert_linear(moved, 15, 15, 1, 1, 1);
        assert_linear(moved, 15, 5, 0, 1, 0);
        assert_linear(moved, 5, 15, 0, 0, 1);
        assert_linear(draw_at(loaded, 0), 15, 15, 1, 0, 0);
        const Mesh *mesh = loaded->frame.state.draws.items[0].mesh;
        const Mesh *rest = loaded->scene->drawables.items[0].mesh;
        assert_true((mesh->uvs == rest->uvs) == (set == 1));
        const Hash start = frame_hash(&loaded->frame);
        assert_true(frame_hash(frame_at(loaded, 1)) != start);
    }
}

TEST(morph_targets_change_colours_which_are_then_clamped) {
    sample_begin_triangle();
    FLOATS("SCALAR", 0, 1);
    FLOATS("SCALAR", 0, 0, 1, 1);
    FLOATS("VEC3", 0.5F, 0.5F, 0.5F, 0.5F, 0.5F, 0.5F, 0.5F, 0.5F, 0.5F);
    FLOATS("VEC3", 2, -0.75F, 1, 2, -0.75F, 1, 2, -0.75F, 1);
    FLOATS("VEC4", 0, 0, -1, -0.5F, 0, 0, -1, -0.5F, 0, 0, -1, -0.5F);
    LoadedScene *loaded = sample_open(
        "'meshes': [{'primitives': [{'attributes': {'POSITION': 0, 'COLOR_0': 3}, 'material': 0, "
        "'targets': [{'COLOR_0': 4}, {'COLOR_0': 5}]}]}],"
        "'materials': [{'alphaMode': 'BLEND', 'extensions': {'KHR_materials_unlit': {}}}],"
        "'nodes': [{'mesh': 0}], 'animations': [" CLIP("a", 0, "weights", KEYS) "]",
        CLAMPED);
    assert_linear(draw_at(loaded, 1), 24, 15, 0.5, 0, 0.25);
    assert_linear(draw_at(loaded, 0.5), 24, 15, 0.75, 0.125 * 0.75, 0.5 * 0.75);
    assert_linear(draw_at(loaded, 0), 24, 15, 0.5, 0.5, 0.5);
    const Hash start = frame_hash(&loaded->frame);
    assert_true(frame_hash(frame_at(loaded, 1)) != start);
}

// The top of the square is bound to a joint at (0, 1, 0) that rotates about X. The bottom is bound
// to that joint with a weight of one half.
static const char *skinned_square(const char *root) {
    sample_begin_square();
    BYTES("VEC4", 0, 9, 9, 9, 0, 9, 9, 9, 0, 0, 0, 0, 0, 0, 0, 0);
    FLOATS("VEC4", 1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0);
    BYTES("VEC4", 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0);
    FLOATS("VEC4", 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0);
    FLOATS("MAT4", 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1,
           0, 0, -1, 0, 1);
    FLOATS("SCALAR", 0, 1);
    FLOATS("VEC4", 0, 0, 0, 1, SQRT_HALF, 0, 0, SQRT_HALF);
    return text("'meshes': [{'primitives': [{'attributes': {" SQUARE_ATTRIBUTES
                ", 'JOINTS_0': 4, 'WEIGHTS_0': 5,"
                " 'JOINTS_1': 6, 'WEIGHTS_1': 7}, 'indices': 3, 'material': 0}]}], 'materials': "
                "[{'emissiveFactor': [1, 1, 1]}],"
                "'skins': [{'joints': [1, 2], 'inverseBindMatrices': 8}],"
                "'nodes': [{'mesh': 0, 'skin': 0, 'translation': [50, 0, 0]}, {'children': [2]}, "
                "{'translation': [0, 1, 0]},"
                " {'children': [0, 1]%s}], 'animations': [" CLIP("a", 2, "rotation",
                                                                 "'input': 9, 'output': 10") "]",
                root);
}

TEST(a_large_mesh_is_culled_by_its_morphed_bounds) {
    sample_begin();
    FLOATS("VEC3", 50, 0, 0, 51, 0, 0, 50, 1, 0);
    FLOATS("VEC3", -50, 0, 0, -50, 0, 0, -50, 0, 0);
    uint8_t indices[3000];
    for (size_t i = 0; i < sizeof indices; i++) {
        indices[i] = (uint8_t)(i % 3);
    }
    sample_data(indices, sizeof indices, 5121, "SCALAR", "");
    LoadedScene *loaded = sample_open(
        "'meshes': [{'weights': [1], 'primitives': [{'attributes': {'POSITION': 0}, 'indices': 2,"
        " 'material': 0, 'targets': [{'POSITION': 1}]}]}], 'nodes': [{'mesh': 0}],"
        "'materials': [{'extensions': {'KHR_materials_unlit': {}}}]",
        "");
    assert_linear(draw_at(loaded, 0), 24, 15, 1, 1, 1);
}

TEST(only_joints_transform_a_skinned_mesh) {
    LoadedScene *loaded = sample_open(skinned_square(""), CLAMPED ", 'position': [0, 0, 1]");
    assert_vec3_near(corner_at(loaded, 0, 0, 0), -1, -1, 1, 1e-6);
    // Halfway between (-1, -1, 0) and (-1, 1, -2).
    assert_vec3_near(corner_at(loaded, 1, 0, 0), -1, 0, 0, 1e-6);
    const Mesh *mesh = loaded->frame.state.draws.items[0].mesh;
    assert_vec3_near(mesh->normals[0], 0, -SQRT_HALF, SQRT_HALF, 1e-6);
    assert_vec3_near(mesh->normals[2], 0, -1, 0, 1e-6);

    loaded = sample_open(skinned_square(", 'scale': [-1, 1, 1]"), "");
    assert_vec3_near(corner_at(loaded, 0, 0, 0), 1, -1, 0, 1e-6);
    assert_linear(draw_at(loaded, 0), 20, 20, 1, 1, 1);
}

TEST(a_skinned_shadow_moves_and_does_not_depend_on_frame_order) {
    sample_write("m.glb", skinned_square(""));
    // The sun casts the square's shadow 2 units to the right, onto a wall that fills the picture.
    LoadedScene *loaded =
        open_scene(sample_scene("m.glb", CLAMPED ", 'position': [-2, 0, 2]"),
                   "objects.1={'shape': 'plane', 'size': 4, 'rotation': [90, 0, 0], "
                   "'material': {'color': 1}}\n"
                   "lights.0={'type': 'directional', 'direction': [1, 0, -1]}");
    const Hash start = frame_hash(frame_at(loaded, 0));
    assert_linear(draw_at(loaded, 0), 20, 30, 0, 0, 0);
    const Image *bent = draw_at(loaded, 1);
    assert_linear(bent, 20, 30, SQRT_HALF, SQRT_HALF, SQRT_HALF);
    assert_linear(bent, 20, 10, 0, 0, 0);
    assert_true(frame_hash(frame_at(loaded, 1)) != start);
    assert_true(frame_hash(frame_at(loaded, 0)) == start);
}

TEST(framing_fits_the_whole_animation_closely) {
    sample_begin_triangle();
    FLOATS("SCALAR", 0, 1, 2);
    FLOATS("VEC3", 0, 0, 0, 9, 0, 9, 0, 0, 0);
    sample_write("m.glb", ANIMATED("translation", KEYS));
    // From this side the triangle moves straight towards the camera, although the bounding box of
    // its motion is wide.
    LoadedScene *loaded = open_scene(
        "{'objects': [{'model': 'm.glb', 'animation': {}}], 'image': {'size': [40, 40]},"
        " 'camera': {'azimuth': 45, 'elevation': 0, 'ortho_height': 'fit', 'margin': 0}}",
        NULL);
    assert_near(frame_at(loaded, 0)->camera.view.high.y, 0.5, 1e-4);
    loaded =
        open_scene("{'objects': [{'model': 'm.glb', 'animation': {}}], 'image': {'size': [40, 40]},"
                   " 'camera': {'azimuth': 0, 'elevation': 0, 'ortho_height': 'fit', 'margin': 0}}",
                   NULL);
    assert_near(frame_at(loaded, 0)->camera.view.high.x, 5, 0.05);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(keyframes_interpolate_as_linear_step_or_cubic),
        cmocka_unit_test(a_model_keeps_its_rest_pose_in_a_scene_without_animation),
        cmocka_unit_test(rotations_slerp_along_the_shortest_arc),
        cmocka_unit_test(playback_loops_and_sets_the_duration),
        cmocka_unit_test(animations_are_chosen_by_name_or_index),
        cmocka_unit_test(morph_targets_add_by_their_weights),
        cmocka_unit_test(morph_targets_move_either_set_of_uvs),
        cmocka_unit_test(morph_targets_change_colours_which_are_then_clamped),
        cmocka_unit_test(a_large_mesh_is_culled_by_its_morphed_bounds),
        cmocka_unit_test(only_joints_transform_a_skinned_mesh),
        cmocka_unit_test(a_skinned_shadow_moves_and_does_not_depend_on_frame_order),
        cmocka_unit_test(framing_fits_the_whole_animation_closely),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
