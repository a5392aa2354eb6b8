// glTF's nodes, scenes, cameras and lights, within a scene.
#include "support/gltf_sample.h"
#include "support/run.h"

#define QUARTER_TURN "[0, 0, 0.70710678, 0.70710678]"

static size_t draws_with(const char *more) {
    return frame_at(open_scene(sample_scene("m.glb", more), NULL), 0)->state.draws.count;
}

TEST(nodes_and_instances_place_one_mesh) {
    sample_begin_triangle();
    FLOATS("VEC3", 0, 0, 1, 0, 0, 2);
    FLOATS("VEC3", 1, 1, 1, 3, 3, 3);
    LoadedScene *loaded = sample_open(
        TRIANGLE_MESH
        ", 'nodes': ["
        "{'mesh': 0, 'translation': [1, 0, 0], 'rotation': " QUARTER_TURN ", 'scale': [2, 1, 1]},"
        "{'children': [0], 'matrix': [1, 0, 0, 0, 1, 1, 0, 0, 0, 0, 1, 0, 0, 0, 7, 1]},"
        "{'mesh': 0, 'scale': [0, 0, 0]},"
        "{'mesh': 0, 'scale': [1, 1, 10], 'extensions': {'EXT_mesh_gpu_instancing': {'attributes': "
        "{'TRANSLATION': 1, 'SCALE': 2}}}}]",
        "'position': [0, 100, 0]");
    assert_vec3_near(corner_at(loaded, 0, 0, 1), 3, 102, 7, 1e-5);
    assert_vec3_near(corner_at(loaded, 0, 1, 1), 1, 100, 10, 0);
    assert_vec3_near(corner_at(loaded, 0, 2, 1), 3, 100, 20, 0);
    assert_int_equal(loaded->frame.state.draws.count, 3);
    assert_ptr_equal(loaded->frame.state.draws.items[0].mesh,
                     loaded->frame.state.draws.items[2].mesh);
}

TEST(a_mirrored_node_keeps_its_front_face) {
    sample_begin_square();
#define ONE_SIDED(node)                                                                            \
    "'meshes': [{'primitives': [{" SQUARE ", 'material': 0}]}], 'materials': [{'emissiveFactor': " \
    "[1, 1, 1]}], 'nodes': [{'mesh': 0, " node "}]"
    assert_linear(draw_at(sample_open(ONE_SIDED("'scale': [-1, 1, 1]"), ""), 0), 20, 20, 1, 1, 1);
    assert_linear(draw_at(sample_open(ONE_SIDED("'scale': [1, 1, -1]"), ""), 0), 20, 20, 0, 0, 0);
}

TEST(a_scene_is_chosen_by_name_or_index) {
    sample_begin_triangle();
    sample_write("m.glb", TRIANGLE_MESH
                 ", 'nodes': [{'mesh': 0}, {'mesh': 0, 'children': [2]}, {'mesh': 0}],"
                 "'scene': 1, 'scenes': [{'name': 'small', 'nodes': [0]}, {'nodes': [1]}, "
                 "{'nodes': [0, 1]}]");
    assert_int_equal(draws_with(""), 2);
    assert_int_equal(draws_with("'scene': 'small'"), 1);
    assert_int_equal(draws_with("'scene': 2"), 3);
    assert_refused(sample_scene("m.glb", "'scene': 'smal'"), NULL, "did you mean \"small\"");
    assert_refused(sample_scene("m.glb", "'scene': 3"), NULL,
                   "objects[0].scene: there is no scene \"3\"; the model has 3");
    write_text("t.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    assert_refused(sample_scene("t.obj", "'animation': 'walk'"), NULL, "the model has 0");
}

TEST(parts_are_picked_by_node_mesh_material_or_index) {
    sample_begin_triangle();
    sample_write("m.glb", "'materials': [{'name': 'rubber'}], 'meshes': ["
                          "{'name': 'body', 'primitives': [{'attributes': {'POSITION': 0}}]},"
                          "{'name': 'wheel', 'primitives': [{'attributes': {'POSITION': 0}, "
                          "'material': 0}, {'attributes': {'POSITION': 0}}]}],"
                          "'nodes': [{'mesh': 0}, {'name': 'front', 'children': [2, 3]}, {'mesh': "
                          "1, 'name': 'left'}, {'mesh': 1}, {'mesh': 1}]");
    assert_int_equal(draws_with(""), 7);
    assert_int_equal(draws_with("'omit': 'left'"), 5);
    assert_int_equal(draws_with("'omit': 'fr*'"), 3);
    assert_int_equal(draws_with("'omit': 'wheel'"), 1);
    assert_int_equal(draws_with("'omit': 'rubber'"), 4);
    assert_int_equal(draws_with("'omit': [0, 2]"), 3);
    assert_refused(sample_scene("m.glb", "'omit': 'fornt'"), NULL, "did you mean \"front\"");
    const Scene *scene =
        open_scene(sample_scene("m.glb", "'parts': {'left': {'color': 0}}"), NULL)->scene;
    for (size_t i = 0; i < 7; i++) {
        const Material *material =
            &scene->materials.items[scene->drawables.items[i].material].material;
        assert_near(material->surface.color.x, i != 1 && i != 2, 0);
    }
}

static const char *const CAMERAS = TRIANGLE_MESH
    ", 'cameras': ["
    "{'name': 'wide', 'type': 'perspective', 'perspective': {'yfov': 1, 'znear': 0.1, "
    "'aspectRatio': 2}},"
    "{'type': 'orthographic', 'orthographic': {'xmag': 1, 'ymag': 3, 'znear': 0, 'zfar': 4}}],"
    "'nodes': [{'mesh': 0}, {'camera': 1, 'name': 'plan', 'translation': [0, 0, 5]},"
    " {'camera': 0, 'translation': [0, 0, 2], 'rotation': " QUARTER_TURN "}]";

static const View *view_with(const char *overrides) {
    return &frame_at(open_scene(sample_scene("m.glb", "'name': 'it', 'scale': 2"), overrides), 0)
                ->camera.view;
}

TEST(gltf_cameras_can_be_used) {
    sample_begin_triangle();
    sample_write("m.glb", CAMERAS);
    const View *view = view_with("camera={'from_model': 'wide'}\nimage.size=[80, 20]");
    assert_true(view->perspective);
    assert_vec3_near(view->origin, 0, 0, 4, 0);
    assert_vec3_near(view->axes[0], 0, 1, 0, 1e-6);
    assert_vec3_near(view->axes[2], 0, 0, -1, 1e-6);
    assert_near(view->high.y, tan(0.5), 1e-6);
    assert_near(view_with("camera=0")->high.x, 2 * tan(0.5), 1e-6); // nothing is cropped
    assert_near(view_with("camera={'from_model': 0, 'fov': 90, 'parent': 'it'}")->high.y, 1, 1e-6);

    view = view_with("camera=plan");
    assert_false(view->perspective);
    assert_near(view->high.y, 6, 1e-5);
    assert_true(view->far < 10); // the triangle is beyond the far plane
    assert_near(view_with("cameras.plan={'position': [0, 0, 9]}\ncamera=plan")->origin.z, 9, 0);
    assert_refused(sample_scene("m.glb", ""), "camera=wode", "did you mean \"wide\"");
    expect(0, "gnomon render m.glb --camera wide --size 8x8 -o m.png");
}

static const char *lit_square(const char *light) {
    return text("'meshes': [{'primitives': [{" SQUARE "}]}],"
                "'extensions': {'KHR_lights_punctual': {'lights': [{'name': 'bulb', %s}]}},"
                "'nodes': [{'mesh': 0}, {'translation': [0.025, -0.025, 2], 'extensions': "
                "{'KHR_lights_punctual': {'light': 0}}}]",
                light);
}

TEST(punctual_lights_use_gltf_units) {
    sample_begin_square();
    const char *diffuse = "'material': {'color': 1}";
    LoadedScene *loaded =
        sample_open(lit_square("'type': 'directional', 'color': [1, 0.5, 0]"), diffuse);
    assert_linear(draw_at(loaded, 0), 20, 20, 1 / M_PI, 0.5 / M_PI, 0);
    loaded = sample_open(lit_square("'type': 'point', 'intensity': 6"), diffuse);
    assert_linear(draw_at(loaded, 0), 20, 20, 1.5 / M_PI, 1.5 / M_PI, 1.5 / M_PI);
    loaded = sample_open(lit_square("'type': 'spot', 'intensity': 4, 'spot': {'innerConeAngle': "
                                    "0.1, 'outerConeAngle': 0.2}"),
                         diffuse);
    const Image *image = draw_at(loaded, 0);
    assert_linear(image, 20, 20, 1 / M_PI, 1 / M_PI, 1 / M_PI);
    assert_linear(image, 30, 20, 0, 0, 0);
    assert_int_equal(loaded->frame.lights.items[0].shadow, SHADOW_NONE);
}

TEST(punctual_lights_can_be_switched_off_and_are_limited) {
    sample_begin_square();
    const Frame *frame =
        frame_at(sample_open(lit_square("'type': 'point'"), "'lights': 'shadowed'"), 0);
    assert_near(frame->lights.items[0].shadow_strength, 1, 0);
    assert_int_equal(
        frame_at(open_scene(sample_scene("m.glb", "'lights': 'off'"), NULL), 0)->lights.count, 0);
    assert_int_equal(
        frame_at(open_scene("{'objects': [{'model': 'm.glb'}]}", NULL), 0)->lights.count, 4);
    assert_refused(sample_scene("m.glb", "'repeat': {'count': 81}"), NULL, "over the limit of 80");
    assert_refused(sample_scene("m.glb", "'repeat': {'count': 49}, 'lights': 'shadowed'"), NULL,
                   "over the limit of 48");
}

TEST(info_lists_what_can_be_chosen) {
    sample_begin_triangle();
    FLOATS("SCALAR", 0, 1, 2.5F);
    sample_write(
        "m.glb",
        text("%s, 'scenes': [{'name': 'main', 'nodes': [0]}],"
             "'extensions': {'KHR_materials_variants': {'variants': [{'name': 'red'}]}},"
             "'animations': [{'name': 'hop', 'samplers': [{'input': 1, 'output': 0}],"
             " 'channels': [{'sampler': 0, 'target': {'node': 0, 'path': 'translation'}}]}]",
             CAMERAS));
    assert_contains(
        expect(0, "gnomon info m.glb").out,
        "    scene 0  main: the default\n    variant 0  red\n    animation 0  hop: 2.5 s\n"
        "    camera 1  plan: orthographic\n    camera 0  wide: perspective\n");
    json_object *model =
        json_at(parse_json(expect(0, "gnomon info m.glb --json").out), "/models/0");
    assert_near(number_at(model, "/animations/0/duration"), 2.5, 0);
    assert_string_equal(string_at(model, "/cameras/1/name"), "wide");
    assert_string_equal(string_at(model, "/scenes/0/name"), "main");
    assert_string_equal(string_at(model, "/variants/0/name"), "red");
    sample_begin_square();
    sample_write("m.glb", lit_square("'type': 'spot', 'intensity': 3"));
    assert_contains(expect(0, "gnomon info m.glb").out, "light 0  bulb: spot, 3 candela");
    assert_string_equal(
        string_at(parse_json(expect(0, "gnomon info m.glb --json").out), "/models/0/lights/0/type"),
        "spot");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(nodes_and_instances_place_one_mesh),
        cmocka_unit_test(a_mirrored_node_keeps_its_front_face),
        cmocka_unit_test(a_scene_is_chosen_by_name_or_index),
        cmocka_unit_test(parts_are_picked_by_node_mesh_material_or_index),
        cmocka_unit_test(gltf_cameras_can_be_used),
        cmocka_unit_test(punctual_lights_use_gltf_units),
        cmocka_unit_test(punctual_lights_can_be_switched_off_and_are_limited),
        cmocka_unit_test(info_lists_what_can_be_chosen),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
