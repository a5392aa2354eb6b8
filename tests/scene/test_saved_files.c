// Checks that scenes with the quirks of editors and typing give the same picture as a clean scene.
#include "support/floor.h"
#include "support/gltf_sample.h"

TEST(a_markdown_fence_is_skipped_and_line_numbers_are_kept) {
    assert_grey(render("\n```json\r\n" FLOOR_SCENE "\r\n```\r\n", OVERHEAD), 20, 20, 1);
    assert_refused("```json\n{\n  'nope': 1}\n```", NULL, "scene.json:3:3");
    assert_refused("```\n{}\n```\n{}", NULL, "text after the end");
}

TEST(numbers_may_be_quoted) {
    const Image *image =
        render(FLOOR_SCENE, "image.size=['21', 21.0]\nmaterials.m={'color': '0.5'}\n"
                            "lights.0={'type': 'directional', 'direction': ['0', '-1', '0'], "
                            "'intensity': {'keys': [['0', '5e-1']]}}");
    assert_int_equal(image->width, 21);
    assert_grey(image, 10, 10, 0.25);
    const char *const bad[] = {"nan", "inf", "1e999", "1,5", "0x10", "", "1 2"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        assert_refused(text("{'image': {'exposure': '%s'}}", bad[i]), NULL, "expected a number");
    }
    assert_refused("{'ambient': '000080'}", NULL, "#rrggbb");
    assert_refused("{'values': {'navy': '000080'}}", NULL, "000080");
    const Frame *frame =
        frame_at(open_scene("{'values': {'far': '100'}, 'objects': [{'position': {'follow': 'far', "
                            "'scale': '200', 'offset': '1000'}}]}",
                            NULL),
                 0);
    assert_near(frame->state.poses.items[0].world.col[3].x, 21000, 0);
}

TEST(keys_and_enums_ignore_case_but_names_do_not) {
    const char *scene =
        "{'Image': {'SIZE': [8, 8], 'AntiAlias': 'None'}, 'Values': {'V': {'Keys': [[0, 0.5]]}},"
        " 'Materials': {'m': {'Color': 1}, 'M': {'Color': {'Follow': 'V'}, 'Shading': 'UNLIT'}},"
        " 'Objects': [{'Name': 'b', 'Shape': 'Box', 'Material': 'M'}]}";
    assert_grey(render(scene, NULL), 4, 4, 0.5);
    assert_grey(render(scene, "MATERIALS.M.COLOR=0.25"), 4, 4, 0.25);
    assert_grey(render(scene, "objects.b.Material={'Extends': 'M', 'Color': 0.1}"), 4, 4, 0.1);
    assert_refused(scene, "objects.B.scale=2", "no item named \"B\"");
    assert_refused("{'ambient': 0,\n 'Ambient': 1}", NULL,
                   "scene.json:2:2: Ambient: duplicate key");
    assert_refused("{'Image': {\n 'Size': 0}}", NULL, "scene.json:2:2");
}

TEST(another_code_page_is_refused_where_it_matters) {
    assert_refused("{'objects': [\n{'name': 'caf\xe9'}]}", NULL,
                   "scene.json:2:14: this text is in another encoding");
    assert_grey(render("// caf\xe9\n" FLOOR_SCENE, OVERHEAD), 20, 20, 1);
}

TEST(file_names_may_have_backslashes_and_any_case) {
    write_png("My Tex/Red.PNG", 1, 1, (const uint8_t[]){255, 0, 0, 255});
    assert_linear(render(FLOOR_SCENE, OVERHEAD "materials.m.texture=my tex\\red.png"), 20, 20, 1, 0,
                  0);
    assert_refused(FLOOR_SCENE, "materials.m.texture=other/My Tex/Red.PNG", "cannot read");
}

TEST(time_may_have_any_case_unless_a_value_has_that_name) {
    const char *scene =
        "{'values': {'Time': 0.75}, 'ambient': {'follow': 'TIME', 'keys': [[0, 0], [2, 1]]},"
        " 'lights': [], 'image': {'size': [8, 8]}, 'objects': [{'shape': 'box', 'material': "
        "{'color': 1}}]}";
    LoadedScene *loaded = open_scene(scene, NULL);
    assert_near(loaded->scene->duration, 2, 0);
    assert_grey(draw_at(loaded, 1), 4, 4, 0.5);
    assert_grey(draw_at(open_scene(scene, "ambient.follow=Time"), 1), 4, 4, 0.375);
}

TEST(camera_may_have_any_case_unless_an_object_has_that_name) {
    const char *scene =
        "{'camera': {'position': [0, 0, 5]}, 'lights': [{'type': 'point', 'parent': 'camera'}],"
        " 'objects': [{'name': 'Camera', 'shape': 'box', 'position': [0, 0, 1]},"
        " {'name': 'camera', 'position': [0, 0, 2]}]}";
    const struct {
        const char *word;
        double z;
    } cases[] = {{"camera", 5}, {"CAMERA", 5}, {"Camera", 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Frame *frame =
            frame_at(open_scene(scene, text("lights.0.parent=%s", cases[i].word)), 0);
        assert_near(frame->lights.items[0].position.z, cases[i].z, 1e-5);
    }
}

TEST(all_and_none_may_have_any_case_unless_a_clip_has_that_name) {
#define CLIP(name, path)                                                                           \
    "{'name': '" name "', 'samplers': [{'input': 1, 'output': 2}], 'channels': [{'sampler': 0, "   \
    "'target': {'node': 0, 'path': '" path "'}}]}"
    sample_begin_triangle();
    FLOATS("SCALAR", 0);
    FLOATS("VEC3", 3, 3, 3);
    const char *file = TRIANGLE_MESH ", 'nodes': [{'mesh': 0}], 'animations': [" CLIP(
        "All", "translation") ", " CLIP("None", "scale") "]";
    const struct {
        const char *word;
        double x;
    } cases[] = {{"all", 6}, {"ALL", 6}, {"All", 4}, {"none", 1}, {"NONE", 1}, {"None", 3}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        LoadedScene *loaded = sample_open(file, text("'animation': '%s'", cases[i].word));
        assert_near(corner_at(loaded, 0, 0, 1).x, cases[i].x, 1e-5);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_markdown_fence_is_skipped_and_line_numbers_are_kept),
        cmocka_unit_test(numbers_may_be_quoted),
        cmocka_unit_test(keys_and_enums_ignore_case_but_names_do_not),
        cmocka_unit_test(another_code_page_is_refused_where_it_matters),
        cmocka_unit_test(file_names_may_have_backslashes_and_any_case),
        cmocka_unit_test(time_may_have_any_case_unless_a_value_has_that_name),
        cmocka_unit_test(camera_may_have_any_case_unless_an_object_has_that_name),
        cmocka_unit_test(all_and_none_may_have_any_case_unless_a_clip_has_that_name),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
