// `gnomon test` and `gnomon diff`, as a user runs them.
#include "base/files/file.h"
#include "support/render.h"
#include "support/run.h"

static void write_scene(const char *path, const char *color, const char *test) {
    write_text(
        path, text("{'image': {'size': [32, 24], 'antialias': 'none'}, 'test': {%s},"
                   " 'objects': [{'shape': 'box', 'material': {'shading': 'unlit', 'color': %s}}]}",
                   test, color));
}

TEST(a_suite_is_created_passes_fails_and_is_updated) {
    write_scene("one/a.json", "0.5", "");
    write_scene("one/deep/b.json", "0.5", "");
    Run result = expect(1, "gnomon test one g1");
    assert_contains(result.out,
                    "missing    deep/b: there is no golden g1/deep/b.png; --update makes it");
    assert_contains(result.out, "0 passed, 2 failed\n");
    assert_false(file_exists("g1"));

    assert_contains(expect(0, "gnomon test one g1 --update").out, "2 updated");
    assert_contains(expect(0, "gnomon test one g1").out, "2 passed, 0 failed\n");
    expect(0, "gnomon render one/a.json && gnomon diff a.png g1/a.png --exact");

    write_scene("one/a.json", "0.51", ""); // This change is within the rounding tolerance.
    write_scene("one/deep/b.json", "0.6", "");
    expect(1, "gnomon test one g1 --filter a --exact");
    result = expect(1, "gnomon test one g1 --report r1");
    assert_contains(result.out, "different  deep/b: ");
    assert_null(strstr(result.out, "another renderer"));
    assert_true(file_exists("r1/deep/b.actual.png") && file_exists("r1/deep/b.heat.png"));
    assert_true(file_exists("r1/index.html") && file_exists("r1/junit.xml"));
    assert_false(file_exists("r1/a.actual.png"));
    assert_contains(read_text("r1/summary.md"), "### 1 of 2 pictures failed");
    // The first case makes the GL context, so it cannot take no time.
    assert_contains(read_text("r1/junit.xml"), "name=\"a\" time=");
    assert_null(strstr(read_text("r1/junit.xml"), "name=\"a\" time=\"0.000\""));

    expect(0, "cp g1/a.png before.png && gnomon test one g1 --update && cmp g1/a.png before.png");
    expect(0, "gnomon test one g1");
}

TEST(frames_variants_and_sizes_have_goldens_of_their_own) {
    write_scene(
        "two/s.json", "{'keys': [[0, 0], [1, 1]]}",
        "'size': [8, 6], 'frames': [0, 12], 'variants': {"
        " 'wide': {'set': 'image.size=[9,6]', 'frames': [24]}, 'dim': ['image.exposure=0.5']}");
    write_scene("two/not.json", "1", "'skip': true");
    expect(0, "gnomon test two g2 --update");
    assert_string_equal(
        expect(0, "LC_ALL=C ls g2").out,
        "s.dim_0000.png\ns.dim_0012.png\ns.wide_0024.png\ns_0000.png\ns_0012.png\n");
    assert_linear(load_png("g2/s_0012.png"), 4, 3, 0.5, 0.5, 0.5);
    assert_linear(load_png("g2/s.dim_0012.png"), 4, 3, 0.25, 0.25, 0.25);
    assert_int_equal(load_png("g2/s.wide_0024.png")->width, 9);
    assert_contains(expect(0, "gnomon test two g2 --filter '*.dim'").out, "2 passed");
    assert_contains(expect(0, "gnomon test two/s.json g2").out, "5 passed");
    assert_contains(expect(1, "gnomon test two g2 --size 5x5").out, "5x5");
}

TEST(a_scene_can_set_its_own_tolerance) {
    write_scene("three/s.json", "0.5", "");
    expect(0, "gnomon test three g3 --update");
    write_scene("three/s.json", "0.55", "'tolerance': {'pixel_delta': 9, 'mean_shift': 9}");
    expect(0, "gnomon test three g3");
    expect(1, "gnomon test three g3 --pixel-delta 3");
    expect(1, "gnomon test three g3 --exact");
    write_scene("three/s.json", "0.9", "'ignore': [[0, 0, 16, 24], [16, 0, 16, 24]]");
    expect(0, "gnomon test three g3");
    write_scene("three/s.json", "0.51", "'tolerance': 'exact'");
    expect(1, "gnomon test three g3");
}

TEST(an_empty_suite_is_an_error) {
    write_text("empty/readme.txt", "");
    assert_contains(expect(2, "gnomon test empty g").err, "no scenes");
    assert_contains(expect(2, "gnomon test nowhere g").err, "nowhere: cannot list");
    write_scene("four/s.json", "1", "");
    assert_contains(expect(2, "gnomon test four g --filter 'x*'").err, "no scenes match");
    assert_contains(expect(2, "gnomon diff empty empty").err, "no pictures");
    expect(3, "__EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent gnomon test four g --update");
}

TEST(broken_scenes_do_not_stop_the_rest_and_stale_goldens_are_listed) {
    write_text("five/a.json", "{");
    write_text("five/b.json", "{'objects': [{'model': 'b.obj'}]}");
    write_text("five/b.obj", "mtllib gone.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    write_scene("five/c.json", "1", "");
    write_text("g5/a.variant.png", "");
    write_text("g5/old/gone.png", "");
    write_text("g5/c.png", "version https://git-lfs");
    assert_contains(expect(1, "gnomon test five g5 --filter c").out, "git lfs pull");
    const Run result = expect(2, "gnomon test five g5 --update --report five/report");
    assert_contains(result.err, "five/a.json:1:2");
    assert_contains(result.err, "cannot find \"gone.mtl\"");
    assert_contains(result.out, "stale      old/gone.png");
    assert_null(strstr(result.out, "a.variant"));
    assert_true(file_exists("g5/old/gone.png"));
    json_object *again =
        parse_json(expect(2, "gnomon test five g5 --json --report five/report").out);
    assert_int_equal(json_count(json_at(again, "/results")), 3);
    assert_string_equal(string_at(again, "/results/2/outcome"), "passed");
}

TEST(two_cases_cannot_share_a_golden) {
    write_scene("six/s.json", "1", "'variants': {'x': []}");
    write_scene("six/s.x.json", "1", "");
    assert_contains(expect(2, "gnomon test six g6 --update").err, "both have the golden s.x.png");
    write_scene("six/s.json", "1", "'variants': {'../x': []}");
    assert_contains(expect(2, "gnomon check six/s.json").err, "cannot be empty or hold a /");
}

TEST(a_failure_under_another_renderer_says_so) {
    write_scene("seven/s.json", "0.5", "");
    expect(0, "GALLIUM_DRIVER=softpipe gnomon test seven g7 --update --device software");
    write_scene("seven/s.json", "0.9", "");
    const Run result = expect(1, "gnomon test seven g7 --device software");
    assert_contains(result.out, "made by another renderer: softpipe");
    assert_contains(result.out, "Mesa");
    assert_contains(result.out, "use --preset cross-driver or --update");

    // The preset is no advice to someone who uses it already, or whose limits are as wide.
    const char *const cases[][2] = {
        {"", "--preset cross-driver"},
        {"", "--preset cross-driver --pixel-delta 16"},
        {"'tolerance': 'cross-driver'", ""},
        {"", "--pixel-delta 40 --pixel-share 0.05 --window-pixels 12"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_scene("seven/s.json", "0.9", cases[i][0]);
        assert_contains(expect(1, "gnomon test seven g7 --device software %s", cases[i][1]).out,
                        "the only cause, use --update");
    }
}

// Writes a grey image with a lighter square of `side` pixels at (4, 4).
static void write_square(const char *path, int side) {
    uint8_t pixels[64 * 64 * 4];
    for (int i = 0; i < 64 * 64 * 4; i++) {
        const int x = i / 4 % 64 - 4;
        const int y = i / 4 / 64 - 4;
        pixels[i] = i % 4 == 3 ? 255 : x >= 0 && x < side && y >= 0 && y < side ? 140 : 100;
    }
    write_png(path, 64, 64, pixels);
}

#define DIFF "__EGL_VENDOR_LIBRARY_FILENAMES=/nonexistent gnomon diff "

TEST(diff_compares_two_files_without_gl) {
    write_square("plain.png", 0);
    write_square("dot.png", 1);
    write_square("blot.png", 4);
    assert_near(
        number_at(parse_json(expect(0, DIFF "plain.png plain.png --json").out), "/flip_mean"), 0,
        0);
    expect(0, DIFF "plain.png dot.png");
    expect(1, DIFF "plain.png dot.png --exact");
    json_object *verdict = parse_json(expect(1, DIFF "plain.png blot.png --json -o heat.png").out);
    assert_false(json_object_get_boolean(json_at(verdict, "/passed")));
    assert_near(number_at(verdict, "/differing_pixels"), 16, 0);
    assert_near(number_at(verdict, "/max_delta"), 40, 0);
    assert_true(number_at(verdict, "/flip_mean") > 0);
    assert_true(image_pixel(load_png("heat.png"), 6, 6)[0] >
                image_pixel(load_png("heat.png"), 50, 50)[0]);
    expect(0, DIFF "plain.png blot.png --ignore 4,4,4,4");
    expect(0, DIFF "plain.png blot.png --window-pixels 25 --pixel-share 0.4%%");
    expect(1, DIFF "plain.png blot.png --window-pixels 25 --pixel-share 0.3%%");
    assert_int_equal(expect(1, DIFF "plain.png blot.png -q").out_size, 0);

    write_png("tiny.png", 1, 1, (uint8_t[]){0, 0, 0, 0});
    assert_contains(expect(1, DIFF "plain.png tiny.png").out, "64x64");
    assert_contains(expect(2, DIFF "plain.png gone.png").err, "gone.png");
    assert_contains(expect(2, DIFF "plain.png blot.png -o ./blot.png").err, "overwrite an input");
    expect(4, DIFF "plain.png blot.png -o plain.png/heat.png");
}

TEST(diff_compares_two_folders) {
    write_square("left/same.png", 2);
    write_square("right/same.png", 2);
    expect(0, DIFF "left right");
    write_square("left/in/other.png", 0);
    write_square("right/in/other.png", 9);
    write_square("left/lost.png", 0);
    write_square("right/new.png", 0);
    const Run result = expect(1, DIFF "left right -o heat");
    assert_contains(result.out, "different  in/other");
    assert_contains(result.out, "missing    lost: it is only in left");
    assert_contains(result.out, "missing    new: it is only in right");
    assert_contains(result.out, "1 passed, 3 failed");
    assert_true(file_exists("heat/in/other.heat.png"));
    expect(2, DIFF "left right/new.png");
}

TEST(a_scene_of_16_bits_equals_its_own_golden) {
    write_text("deep/s.json",
               "{'image': {'size': [16, 16], 'bits': 16}, 'objects': [{'shape': 'sphere'}]}");
    expect(0, "gnomon test deep deep-golden --update");
    json_object *summary = parse_json(expect(0, "gnomon test deep deep-golden --exact --json").out);
    assert_near(number_at(summary, "/results/0/comparison/max_delta"), 0, 0);
}

TEST(heat_maps_inside_a_compared_folder_are_skipped) {
    write_square("was/a.png", 0);
    write_square("is/a.png", 100);
    expect(1, DIFF "was is -o is/heat");
    assert_true(file_exists("is/heat/a.heat.png"));
    write_square("is/a.png", 0);
    assert_contains(expect(0, DIFF "was is -o is/heat").out, "1 passed, 0 failed");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_suite_is_created_passes_fails_and_is_updated),
        cmocka_unit_test(frames_variants_and_sizes_have_goldens_of_their_own),
        cmocka_unit_test(a_scene_can_set_its_own_tolerance),
        cmocka_unit_test(an_empty_suite_is_an_error),
        cmocka_unit_test(broken_scenes_do_not_stop_the_rest_and_stale_goldens_are_listed),
        cmocka_unit_test(two_cases_cannot_share_a_golden),
        cmocka_unit_test(a_failure_under_another_renderer_says_so),
        cmocka_unit_test(diff_compares_two_files_without_gl),
        cmocka_unit_test(diff_compares_two_folders),
        cmocka_unit_test(a_scene_of_16_bits_equals_its_own_golden),
        cmocka_unit_test(heat_maps_inside_a_compared_folder_are_skipped),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
