// Distant debris is left out of framing, and nothing else is.
#include "scene/build/outliers.h"
#include "support/render.h"
#include "support/run.h"

#define SCENE "{'image': {'size': [64, 64]}, 'objects': [{'model': 'm.obj'}]}"
#define QUAD "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n"
#define SPECK "v 2000 -900 0\nv 2000.01 -900 0\nv 2000 -899.99 0\nf -3 -2 -1\n"

static void assert_left_out(const char *debris, const char *overrides, const char *warning) {
    write_text("m.obj", QUAD);
    const Image *clean = render(SCENE, overrides);
    write_text("m.obj", text(QUAD "%s", debris));
    LoadedScene *loaded = open_scene(SCENE, overrides);
    assert_int_equal(loaded->scene->warnings.lines.count, 1);
    assert_contains(loaded->scene->warnings.lines.items[0], warning);
    assert_int_equal(count_different(clean, draw_at(loaded, 0), 1), 0);
}

TEST(specks_and_faces_with_no_area_do_not_change_the_picture) {
    assert_left_out(SPECK, NULL, "m.obj: automatic framing leaves out 1 tiny triangle, far from");
    assert_left_out("g speck\n" SPECK, "floor={}\ncamera.orbit=10", "1 tiny triangle");
    assert_left_out(SPECK, "objects.0.spin=30\nobjects.0.rotation=[20, 0, 0]", "1 tiny triangle");
    assert_left_out(SPECK, "objects.1={'model': 'm.obj', 'position': [3, 0, 0]}", "1 tiny");
    assert_left_out("v 9000 9000 9000\nf 5 5 5\n", NULL, "1 triangle with no area");
    assert_left_out("v 1e9 1e9 -1e9\nf 1 1 5\nf 5 2 2\n", NULL, "2 triangles with no area");
}

TEST(debris_does_not_coarsen_shadows) {
    const char *box = "objects.1={'shape': 'box', 'scale': 0.4, 'position': [0, 0, 0.5]}";
    assert_left_out(SPECK, box, "1 tiny triangle");
    assert_left_out("g speck\n" SPECK, text("%s\nfloor={}", box), "1 tiny triangle");
}

TEST(debris_is_still_drawn_and_measured) {
    write_text("m.obj", QUAD SPECK);
    assert_contains(expect(0, "gnomon info m.obj").out, "[-1, -900, 0] to [2000.01, 1, 0]");
    assert_linear(render(SCENE, "camera={'position': [2000.002, -899.998, 0.02], 'target': "
                                "[2000.002, -899.998, 0]}\n"
                                "objects.0.material={'shading': 'unlit', 'color': 1}"),
                  32, 32, 1, 1, 1);
}

static void assert_kept(const char *more, const char *overrides, double right) {
    write_text("m.obj", text(QUAD "%s", more));
    const LoadedScene *loaded = open_scene(SCENE, overrides);
    assert_int_equal(loaded->scene->warnings.lines.count, 0);
    assert_near(loaded->bounds.whole.max.x, right, 0.01);
}

TEST(antennas_companions_and_near_specks_are_framed) {
    assert_kept("v 1 0 0\nv 1 .0002 0\nv 10 0 0\nv 10 .0002 0\nv 20 0 0\nf 7 8 9\nf 5 6 7\n", NULL,
                20);
    assert_kept("v 500 0 0\nv 500.2 0 0\nv 500 .2 0\nf 5 6 7\n", NULL, 500.2);
    assert_kept("v 4 0 0\nv 4.01 0 0\nv 4 .01 0\nf 5 6 7\n", NULL, 4.01);
    assert_kept("", "objects.1={'shape': 'box', 'scale': 0.001, 'position': [900, 0, 0]}", 900);
}

// The first `strays` of 1,000 points are far off, and the mesh uses the points from `first` on.
static bool find_in_cloud(size_t strays, size_t first, Outliers *outliers) {
    enum { POINTS = 1000 };
    vec3s positions[POINTS];
    uint32_t indices[POINTS];
    for (uint32_t i = 0; i < POINTS; i++) {
        positions[i] = VEC3((float)(i % 10), (float)(i % 7), i < strays ? 500 : (float)(i % 11));
        indices[i] = i;
    }
    Mesh mesh = {POINTS, POINTS - first, positions, .indices = indices + first,
                 .primitive = PRIMITIVE_POINTS};
    mesh_finish(&mesh);
    return outliers_find(&(Piece){&mesh, glms_mat4_identity()}, 1, outliers);
}

TEST(a_few_stray_points_and_unused_vertices_are_outliers) {
    Outliers outliers;
    assert_false(find_in_cloud(0, 0, &outliers));
    assert_false(find_in_cloud(20, 0, &outliers));
    assert_true(find_in_cloud(5, 0, &outliers));
    assert_int_equal(outliers.counts[PRIMITIVE_POINTS], 5);
    assert_near(outliers.core.max.z, 10, 0.2);
    assert_true(find_in_cloud(100, 100, &outliers));
    assert_int_equal(outliers.counts[PRIMITIVE_POINTS], 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(specks_and_faces_with_no_area_do_not_change_the_picture),
        cmocka_unit_test(debris_does_not_coarsen_shadows),
        cmocka_unit_test(debris_is_still_drawn_and_measured),
        cmocka_unit_test(antennas_companions_and_near_specks_are_framed),
        cmocka_unit_test(a_few_stray_points_and_unused_vertices_are_outliers),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
