// --up, and the object key "up". Each model is one lopsided tetrahedron, written with another axis
// up.
#include "support/gltf_sample.h"
#include "support/run.h"

#define FACES "f 1 3 2\nf 1 2 4\nf 2 3 4\nf 3 1 4\n"

static int set_up(void **state) {
    const int failed = scratch_enter(state);
    write_text("y.obj", "v 0 0 1\nv 2 0 0\nv 0 0 -1\nv 0 3 0\n" FACES);
    write_text("z.obj", "v 0 -1 0\nv 2 0 0\nv 0 1 0\nv 0 0 3\n" FACES);
    write_text("x.obj", "v 0 0 1\nv 0 -2 0\nv 0 0 -1\nv 3 0 0\n" FACES);
    write_text("down.obj", "v 0 0 -1\nv 2 0 0\nv 0 0 1\nv 0 -3 0\n" FACES);
    return failed;
}

// Shadow maps lie on a grid in the world, so the edge of a shadow may differ a little.
static void assert_alike(const char *a, const char *b) {
    const size_t count = count_different(load_png(a), load_png(b), 24);
    REQUIRE(count <= 4, "%s and %s differ in %zu pixels", a, b, count);
}

TEST(a_model_stands_as_its_y_up_twin_does_on_a_floor_and_a_turntable) {
    const char *runs[][2] = {{"y", ""}, {"z", "--up z"}, {"x", "--up=+X"}, {"down", "--up -y"}};
    for (size_t i = 0; i < COUNT_OF(runs); i++) {
        expect(0, "gnomon render %s.obj %s --size 48x48 --set floor=true --turntable 3 -j 1 -o t/",
               runs[i][0], runs[i][1]);
        assert_alike("t/y_0000.png", text("t/%s_0000.png", runs[i][0]));
        assert_alike("t/y_0001.png", text("t/%s_0001.png", runs[i][0]));
    }
    expect(0, "gnomon render z.obj --size 48x48 --set floor=true --turntable 3 -j 1 -o t/");
    assert_true(count_different(load_png("t/y_0000.png"), load_png("t/z_0000.png"), 24) > 50);
}

TEST(bounds_and_poses_stay_in_the_coordinates_of_the_file) {
    expect(0, "gnomon check z.obj --up z && gnomon info z.obj >plain && gnomon info z.obj --up z"
              " >up && cmp plain up");
    json_object *y = parse_json(expect(0, "gnomon cameras y.obj").out);
    json_object *z = parse_json(expect(0, "gnomon cameras z.obj --up z").out);
    assert_near(number_at(z, "/frames/0/transform_matrix/2/3"),
                number_at(y, "/frames/0/transform_matrix/1/3"), 1e-4);
    assert_near(number_at(z, "/frames/0/transform_matrix/1/3"),
                -number_at(y, "/frames/0/transform_matrix/2/3"), 1e-4);
    assert_contains(expect(2, "gnomon check z.obj --up w").err, "--up: expected x, y, z");
}

TEST(scenes_and_formats_with_an_axis_keep_theirs_in_a_folder) {
    write_text("mixed/s.json", "{'objects': [{'shape': 'cone'}]}");
    sample_begin_triangle();
    sample_write("mixed/g.glb",
                 TRIANGLE_MESH ", 'nodes': [{'mesh': 0}], 'scenes': [{'nodes': [0]}]");
    expect(0, "cp z.obj mixed && gnomon render mixed y.obj --size 48x48 -o a/");
    assert_contains(expect(0, "gnomon render mixed --up z --size 48x48 -j 2 -o b/").err,
                    "own up axis: mixed/g.glb, mixed/s.json\n");
    expect(0, "cmp a/s.png b/s.png && cmp a/g.png b/g.png");
    assert_alike("a/y.png", "b/z.png");
    expect(0, "gnomon cameras mixed/g.glb --up z >named &&"
              " gnomon cameras mixed/g.glb --set 'up=[0,0,1]' >set && cmp named set");
    assert_contains(run("gnomon check gone.3mf --up z").err, "own up axis: gone.3mf\n");
}

TEST(the_key_turns_a_model_to_the_up_of_the_scene_before_other_transforms) {
    const char *scene = "{'objects': [{'model': 'z.obj', 'up': 'z', 'scale': [1, 2, 1],"
                        " 'position': [10, 0, 0]}]}";
    Bounds box = frame_at(open_scene(scene, NULL), 0)->state.draws.items[0].bounds;
    assert_vec3_near(box.min, 10, 0, -1, 1e-6);
    assert_vec3_near(box.max, 12, 6, 1, 1e-6);
    box = frame_at(open_scene(scene, "up=[0,0,1]\nobjects.0={'model': 'x.obj', 'up': 'x'}"), 0)
              ->state.draws.items[0]
              .bounds;
    assert_vec3_near(box.min, 0, -1, 0, 1e-6);
    assert_vec3_near(box.max, 2, 1, 3, 1e-6);
    assert_refused(scene, "objects.0.children=[{'model': 'z.obj', 'up': 'z'}]", "already");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_model_stands_as_its_y_up_twin_does_on_a_floor_and_a_turntable),
        cmocka_unit_test(bounds_and_poses_stay_in_the_coordinates_of_the_file),
        cmocka_unit_test(scenes_and_formats_with_an_axis_keep_theirs_in_a_folder),
        cmocka_unit_test(the_key_turns_a_model_to_the_up_of_the_scene_before_other_transforms),
    };
    return cmocka_run_group_tests(tests, set_up, render_leave);
}
