// Scenes as people save and type them give the same picture as a clean one.
#include "support/floor.h"

TEST(a_fence_is_passed_over_and_lines_keep_their_numbers) {
    assert_grey(render("\n```json\r\n" FLOOR_SCENE "\r\n```\r\n", OVERHEAD), 20, 20, 1);
    assert_refused("```json\n{\n  'nope': 1}\n```", NULL, "scene.json:3:3");
    assert_refused("```\n{}\n```\n{}", NULL, "text after the end");
}

TEST(numbers_may_stand_in_quotes) {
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
}

TEST(keys_and_words_may_have_any_case_but_names_keep_theirs) {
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

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_fence_is_passed_over_and_lines_keep_their_numbers),
        cmocka_unit_test(numbers_may_stand_in_quotes),
        cmocka_unit_test(keys_and_words_may_have_any_case_but_names_keep_theirs),
        cmocka_unit_test(another_code_page_is_refused_where_it_matters),
        cmocka_unit_test(file_names_may_have_backslashes_and_any_case),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
