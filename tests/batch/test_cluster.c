// Runs shards under GNU parallel, using the exact command lines in docs/clusters.md.
#include "base/files/file.h"
#include "support/render.h"
#include "support/run.h"

static int set_up(void **state) {
    const int failed = scratch_enter(state);
    for (int i = 0; i < 5; i++) {
        write_text(text("scenes/%d/s.json", i),
                   text("{'image': {'size': [32, 24]}, 'animation': {'fps': 10},"
                        " 'objects': [{'shape': 'box', 'material': {'color': 0.%d},"
                        "  'rotation': {'keys': [[0, [0, 0, 0]], [1.3, [70, 80, 0]]]}}]}",
                        i + 3));
        write_text(text("models/%d.obj", i), text("v 0 0 0\nv 1 0 0\nv %d 1 0\nf 1 2 3\n", i));
    }
    return failed || run("cp scenes/0/s.json tour.json").status;
}

// Runs the single line of docs/clusters.md that starts with `parallel` and contains `part`.
static Run run_recipe(int status, const char *part) {
    expect(0, "grep '^parallel .*%s' '%s' >recipe && test $(wc -l <recipe) = 1", part,
           project_path("docs/clusters.md"));
    return expect(status, "PARALLEL_HOME=$PWD sh recipe");
}

TEST(a_sharded_sequence_equals_a_single_run) {
    run_recipe(0, "render tour.json");
    expect(0, "gnomon render tour.json --frames all -j 1 -o single/ && diff -r single frames");
    expect(0, "rm frames/tour_0005.png; touch -d 2000-01-01 frames/*");
    run_recipe(0, "render tour.json");
    assert_string_equal(expect(0, "find frames -type f -newermt 2001-01-01").out,
                        "frames/tour_0005.png\n");
}

TEST(a_sharded_batch_equals_a_single_run) {
    run_recipe(0, "render models/");
    expect(0, "gnomon render models/ --size 256x256 -j 1 -o alone/ && diff -r alone thumbnails");
}

TEST(a_sharded_suite_equals_a_single_run) {
    expect(
        0,
        "PARALLEL_HOME=$PWD parallel gnomon test scenes golden --update --shard {}/3 ::: 0 1 2 &&"
        " gnomon test scenes whole --update && diff -r golden whole");
    expect(0, "cp golden/0/s.png golden/old.png; cp golden/0/s.png golden/3/s.png");
    // GNU parallel's exit code is the number of tasks that failed.
    write_text("log", run_recipe(1, "test scenes").out);
    assert_string_equal(expect(0, "for w in passed different stale; do grep -c ^$w log; done").out,
                        "4\n1\n1\n");
    assert_string_equal(expect(0, "ls report/*/junit.xml | wc -l").out, "4\n");
    assert_true(file_exists("report/shard-3-of-4/3/s.heat.png"));
    assert_string_equal(expect(0, "gnomon test scenes golden --shard 7/8").out,
                        "0 passed, 0 failed\n");
    expect(2, "gnomon test scenes golden --shard 7/8 --filter nothing");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_sharded_sequence_equals_a_single_run),
        cmocka_unit_test(a_sharded_batch_equals_a_single_run),
        cmocka_unit_test(a_sharded_suite_equals_a_single_run),
    };
    return cmocka_run_group_tests(tests, set_up, scratch_leave);
}
