// A degenerate scene either gives a valid picture or reports why it cannot.
#include "support/render.h"
#include "support/run.h"

#define SMALL "'image': {'size': [16, 16], 'background': 0}"
#define BOX                                                                                        \
    "{" SMALL ", 'objects': [{'shape': 'box', 'material': {'shading': 'unlit', 'color': 1}}]}"

static void assert_says(int status, const char *scene, const char *message) {
    write_text("s.json", scene);
    assert_contains(expect(status, "gnomon render s.json").err, message);
}

TEST(a_blank_picture_comes_with_its_cause) {
    write_text("flat.obj", "v 0 0 0\nv 1 0 0\nv 2 0 0\nf 1 2 3\n");
    assert_says(0, "{" SMALL "}", "no visible objects");
    assert_says(0, "{" SMALL ", 'objects': [{'shape': 'box', 'scale': 0}]}", "no visible objects");
    assert_says(0, "{" SMALL ", 'objects': [{'model': 'flat.obj'}]}", "no triangle has any area");
    assert_says(2, "{'camera': {'position': [0, 0, 3], 'target': [0, 0, 3]}}",
                "sits on its target");
}

TEST(degenerate_views_show_the_subject) {
    assert_linear(render(BOX, "camera={'position': [0, 3, 0], 'target': [0, 0, 0]}"), 8, 8, 1, 1,
                  1);
    assert_linear(render(BOX, "objects.0.scale=[1, 0, 1]\ncamera.position=[0, 2, 1]"), 8, 8, 1, 1,
                  1);
    assert_linear(render(BOX, "objects.0.position=[10000, 0, 10000]"), 8, 8, 1, 1, 1);
    assert_linear(render(BOX, "image.size=[1, 1]\nimage.antialias=none"), 0, 0, 1, 1, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_blank_picture_comes_with_its_cause),
        cmocka_unit_test(degenerate_views_show_the_subject),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
