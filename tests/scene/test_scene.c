// Reading scenes: values, defaults, overrides, and what errors say.
#include "scene/build/load.h"
#include "support/render.h"

TEST(an_empty_scene_has_the_documented_defaults) {
    const SceneSpec *spec = &open_scene("{}", NULL)->scene->spec;
    assert_int_equal(spec->image.size[0], 1280);
    assert_int_equal(spec->image.size[1], 720);
    assert_int_equal(spec->image.antialias, ANTIALIAS_MSAA);
    assert_int_equal(spec->image.tonemap, TONEMAP_NONE);
    assert_near(spec->image.exposure, 1, 0);
    assert_near(spec->image.gamma, 0, 0);
    assert_vec3_near(spec->up, 0, 1, 0, 0);
    assert_vec3_near(spec->ambient, 0, 0, 0, 0);
}

TEST(a_material_with_no_keys_is_the_default_one) {
    const Scene *scene =
        open_scene("{'objects': [{'shape': 'box'}, {'shape': 'box', 'material': {}}]}", NULL)
            ->scene;
    assert_int_equal(scene->materials.count, 1);
    assert_int_equal(scene->shapes.count, 1);
}

TEST(syntax_errors_give_line_and_column) {
    assert_refused("{\n  \"ambient\": 1\n  \"lights\": []}", NULL,
                   "scene.json:3:3: expected ',' or '}'");
    assert_refused("{\"description\": \"\xc3\xa9\", oops}", NULL,
                   "scene.json:1:22: expected a key");
    assert_refused("{\"lights\": [", NULL, "scene.json:1:13: the text ends too early");
    assert_refused("", NULL, "scene.json:1:1: the text ends too early");
    assert_refused("{} {}", NULL, "scene.json:1:4: text after the end");
    assert_refused("{'ambient': 1,\n 'ambient': 2}", NULL,
                   "scene.json:2:2: duplicate key \"ambient\"");
    assert_refused("[1]", NULL, "expected a scene");
    assert_refused("null", NULL, "expected a scene");
}

TEST(unknown_keys_give_their_path_and_a_suggestion) {
    assert_refused(
        "{'objects': [{}, {'children': [\n {'shape': 'box', 'material': {'colour': 1}}]}]}", NULL,
        "scene.json:2:32: objects[1].children[0].material.colour: unknown key \"colour\"; did you "
        "mean \"color\"?");
    assert_refused("{'light': []}", NULL, "did you mean \"lights\"?");
    assert_refused("{'animation': {'zzz': 1}}", NULL, "the choices are: fps, duration");
    assert_refused("{'objects': [{'shape': 'spehre'}]}", NULL,
                   "objects[0].shape: unknown value \"spehre\"; did you mean \"sphere\"?");
    assert_refused("{'materials': {'clay': {}}, 'objects': [{'shape': 'box', 'material': 'caly'}]}",
                   NULL,
                   "objects[0].material: there is no material named \"caly\" in \"materials\"; did "
                   "you mean \"clay\"?");
    assert_refused("{'camera': 'top'}", NULL, "no camera named \"top\"");
}

TEST(hints_go_by_meaning_and_by_place) {
    const char *cases[][2] = {
        {"{'objects': [{'shape': 'cube'}]}", "did you mean \"box\"?"},
        {"{'objects': [{'shape': 'tubes'}]}", "did you mean \"tube\"?"},
        {"{'objects': [{'location': [0, 0, 0]}]}", "did you mean \"position\"?"},
        {"{'lights': [{'type': 'Sun'}]}", "did you mean \"directional\"?"},
        {"{'materials': {'m': {'metalness': 1}}}", "did you mean \"metallic\"?"},
        {"{'materials': {'m': {'baseColor': 1}}}", "did you mean \"color\"?"},
        {"{'materials': {'m': {'base_color': 1}}}", "did you mean \"color\"?"},
        {"{'objects': [{'shape': 'box', 'color': 1}]}",
         "did you mean \"material\": {\"color\": ...}?"},
        {"{'objects': [{'shape': 'box', 'metalness': 1}]}", "\"material\": {\"metallic\": ...}?"},
        {"{'background': 1}", "did you mean \"image\": {\"background\": ...}?"},
        {"{'resolution': [8, 8]}", "did you mean \"image\": {\"size\": ...}?"},
        {"{'camera': {'look_at': [0, 0, 0]}}", "and \"target\" takes a point"},
        {"{'camera': {'target': 'ball'}}", "and \"look_at\" takes an object's name"},
        {"{'ambient': 'light blue'}", "did you mean \"lightblue\"?"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_refused(cases[i][0], NULL, cases[i][1]);
    }
}

TEST(a_colour_name_is_the_same_as_its_hex_notation) {
    const char *cases[][2] = {
        {"white", "#fff"}, {"Green", "#008000"}, {"rebeccapurple", "#639"}, {"beige", "#f5f5dc"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const vec3s hex = open_scene("{}", text("ambient=%s", cases[i][1]))->scene->spec.ambient;
        const vec3s named = open_scene("{}", text("ambient=%s", cases[i][0]))->scene->spec.ambient;
        assert_vec3_near(named, hex.x, hex.y, hex.z, 0);
    }
    // Like a hex background, a named one reaches the file whatever the gamma.
    const Image *picture =
        render("{'image': {'size': [2, 2], 'gamma': 1, 'background': 'teal'}}", NULL);
    assert_memory_equal(picture->pixels, ((uint8_t[]){0, 128, 128}), 3);
}

TEST(bad_values_say_what_is_expected) {
    const char *cases[][2] = {
        {"{'image': {'size': [0, 9]}}",
         "image.size: expected a list of 2 whole numbers from 1 to 60000, not [0,9]"},
        {"{'image': {'size': [1.5, 9]}}", "whole numbers"},
        {"{'camera': {'fov': 180}}", "camera.fov: expected a number from 0.01 to 179"},
        {"{'camera': {'fov': NaN}}", "camera.fov: expected"},
        {"{'camera': {'position': [0, 1e999, 0]}}", "camera.position: expected"},
        {"{'camera': {'up': [0, 0, 0]}}", "not all 0"},
        {"{'camera': {'fov': 9, 'ortho_height': 2}}", "give \"fov\" or \"ortho_height\", not both"},
        {"{'camera': {'near': 2, 'far': 1}}", "camera.far: must be beyond"},
        {"{'ambient': '#12345'}", "ambient: expected a colour"},
        {"{'ambient': -1}", "from 0 up"},
        {"{'version': 2, 'new': 1}", "reads scene version 1, not 2"},
        {"{'lights': [{}]}", "lights[0]: this light needs \"type\""},
        {"{'lights': [{'type': 'point'}]}", "needs \"position\""},
        {"{'lights': [{'type': 'spot', 'position': [0, 1, 0]}]}",
         "needs \"direction\" or \"target\""},
        {"{'lights': [{'type': 'point', 'position': [0, 1, 0], 'inner': 3}]}",
         "\"inner\" does not apply to a point light"},
        {"{'lights': [{'type': 'spot', 'position': [0, 1, 0], 'target': [0, 0, 0], 'inner': 9, "
         "'outer': 8}]}",
         "lights[0].inner: must not be wider"},
        {"{'objects': [{'shape': 'box', 'radius': 1}]}", "\"radius\" does not apply to a box"},
        {"{'objects': [{'shape': 'box', 'model': 'a.obj'}]}", "\"model\" does not apply to a box"},
        {"{'objects': [{'shape': 'plane', 'size': [1, 1, 1]}]}", "a list of 2 numbers above 0"},
        {"{'objects': [{'model': 'gone.obj'}]}",
         "objects[0].model: gone.obj: cannot read: No such file"},
        {"{'objects': [{'shape': 'box', 'material': {'texture': 'gone.png'}}]}",
         "objects[0].material.texture"},
        {"{'objects': [{'shape': 'box', 'size': {'keys': [[0, 1]]}}]}", "cannot change over time"},
        {"{'objects': [{'scale': 1e12, 'children': [{'shape': 'box', 'scale': 1e12}]}]}",
         "scale it down"},
        {"{'materials': {'a': 'b', 'b': {'extends': 'a'}}}", "extends itself"},
        {"{'objects': {}}", "objects: expected a list"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_refused(cases[i][0], NULL, cases[i][1]);
    }
}

TEST(too_many_shadowed_lights_are_refused) {
    Buffer scene = {0};
    buffer_append_text(&scene, "{'lights': [");
    for (int i = 0; i <= MAX_SHADOWED_LIGHTS; i++) {
        buffer_append_text(&scene, "{'type': 'point', 'position': [0, 1, 0]},");
    }
    buffer_append_text(&scene, "]}");
    assert_refused(scene.data, NULL, "at most 48 lights can cast shadows");
    assert_int_equal(open_scene(scene.data, "lights.3.shadows=false")->scene->spec.lights.count,
                     49);
    buffer_free(&scene);
}

static const char named[] =
    "{'cameras': {'top': {'position': [0, 9, 0], 'ortho_height': 3}},"
    " 'lights': [{'name': 'sun', 'type': 'directional', 'direction': [0, -1, 0]},"
    "            {'name': 'lamp.2', 'type': 'spot', 'position': [0, 1, 0], 'target': [0, 0, 0]}],"
    " 'materials': {'clay': {'color': 0.3, 'shininess': 9}},"
    " 'objects': [{'shape': 'box', 'material': 'clay', 'children': [{'name': 'moon', 'shape': "
    "'sphere'}]}]}";

TEST(set_reaches_values_by_name_and_index) {
    const SceneSpec *spec =
        &open_scene(named, "lights.sun.shadows=false\nlights.lamp.2.color=#ff0000\nlights[1]."
                           "direction=[1,0,0]\nobjects.moon.radius=2\n"
                           "objects.0.material.color=0.6\nobjects.0.scale.1=3\nobjects.0.name="
                           "12\nimage.tonemap=aces\ncamera=top\ncamera.fov=20")
             ->scene->spec;
    const LightSpec *lamp = &spec->lights.items[1];
    const ObjectSpec *box = &spec->objects.items[0];
    assert_false(spec->lights.items[0].shadows);
    assert_vec3_near(lamp->color, 1, 0, 0, 0);
    assert_true(GIVEN(lamp, direction) && !GIVEN(lamp, target));
    assert_near(box->children.items[0].shape.radius, 2, 0);
    assert_near(box->material->surface.color.x, 0.6, 1e-6);
    assert_near(box->material->surface.shininess, 9, 0);
    assert_vec3_near(box->scale, 1, 3, 1, 0);
    assert_string_equal(box->record.name, "12");
    assert_int_equal(spec->image.tonemap, TONEMAP_ACES);
    assert_vec3_near(spec->camera.position, 0, 9, 0, 0);
    assert_false(GIVEN(&spec->camera, ortho_height));
}

TEST(set_to_null_removes) {
    assert_int_equal(open_scene(named, "lights.sun=null")->scene->spec.lights.count, 1);
    assert_false(GIVEN(&open_scene(named, "lights=null")->scene->spec, lights));
}

TEST(errors_in_set_quote_the_override) {
    assert_refused(
        named, "lights.snu.shadows=false",
        "--set lights.snu.shadows=false: lights has no item named \"snu\"; did you mean \"sun\"?");
    assert_refused(named, "materials.caly.color=1", "did you mean \"clay\"?");
    assert_refused(named, "lights.sun.shadow=false",
                   "lights[0].shadow (from --set lights.sun.shadow=false): unknown key");
    assert_refused(named, "lights.5.shadows=false", "lights has 2 items");
    assert_refused(named, "camera.position=[0,2", "the text ends too early");
    assert_refused(named, "lights.sun.type.x=1", "is a single value");
    assert_refused(named, "image..size=1", "is empty");
}

TEST(files_are_relative_to_the_scene_that_names_them) {
    write_text("a b/models/t.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    write_text("a b/s.json", "\xef\xbb\xbf{'objects': [{'model': 'models/t.obj'}, // "
                             "twice\r\n{'model': 'models/t.obj'},]}");
    Error error;
    Scene *scene = scene_load(&(SceneRequest){"a b/s.json"}, &error);
    assert_ok(scene, error);
    assert_int_equal(scene->models.count, 1);
    assert_int_equal(scene->drawables.count, 2);
    scene_destroy(scene);
}

TEST(setting_one_number_starts_from_the_default_of_that_kind) {
    const SceneSpec *spec =
        &open_scene(
             "{'objects': [{'shape': 'Plane'}, {'shape': 'box'}], 'effects': [{'type': 'fire'}, "
             "{'type': 'steam'}]}",
             "objects.0.size.1=4\nobjects.1.size.1=4\neffects.0.color.2=0.5\neffects.1.color.2=0.5")
             ->scene->spec;
    assert_near(spec->objects.items[0].plane_size.x, 1, 0);
    assert_near(spec->objects.items[0].plane_size.y, 4, 0);
    assert_vec3_near(spec->objects.items[1].shape.size, 1, 4, 1, 0);
    assert_vec3_near(spec->effects.items[0].flame_color, 1, 0.22, 0.5, 1e-6);
    assert_vec3_near(spec->effects.items[1].color, 0.85, 0.9, 0.5, 1e-6);
}

TEST(the_studio_rig_counts_as_lights_only_when_it_is_used) {
    const char *const scenes[] = {"{}", "{'lights': []}", "{'environment': 'unread.hdr'}"};
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        write_text("s.json", scenes[i]);
        Error error;
        Scene *scene = scene_read(&(SceneRequest){"s.json"}, &error);
        assert_ok(scene, error);
        const LightCount count = scene_count_lights(&scene->spec);
        assert_int_equal(count.all, i == 0 ? 3 : 0);
        assert_int_equal(count.shadowed, i == 0);
        scene_destroy(scene);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_empty_scene_has_the_documented_defaults),
        cmocka_unit_test(a_material_with_no_keys_is_the_default_one),
        cmocka_unit_test(syntax_errors_give_line_and_column),
        cmocka_unit_test(unknown_keys_give_their_path_and_a_suggestion),
        cmocka_unit_test(hints_go_by_meaning_and_by_place),
        cmocka_unit_test(a_colour_name_is_the_same_as_its_hex_notation),
        cmocka_unit_test(bad_values_say_what_is_expected),
        cmocka_unit_test(too_many_shadowed_lights_are_refused),
        cmocka_unit_test(set_reaches_values_by_name_and_index),
        cmocka_unit_test(set_to_null_removes),
        cmocka_unit_test(errors_in_set_quote_the_override),
        cmocka_unit_test(files_are_relative_to_the_scene_that_names_them),
        cmocka_unit_test(setting_one_number_starts_from_the_default_of_that_kind),
        cmocka_unit_test(the_studio_rig_counts_as_lights_only_when_it_is_used),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
