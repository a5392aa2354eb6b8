// Tests the progress bar, and the plain lines that replace it when there is no terminal.
#include "cli/progress.h"
#include "support/render.h"
#include "support/run.h"

static const char *describe(Progress progress, double seconds, int columns) {
    Buffer line = {0};
    progress_display_describe(&progress, seconds, columns, &line);
    const char *copy = text("%s", buffer_text(&line));
    buffer_free(&line);
    return copy;
}

TEST(the_rate_and_time_left_exclude_kept_frames) {
    assert_string_equal(describe((Progress){"a/s.json", PHASE_RUNNING, 50, 200}, 10, 0),
                        "a/s.json: 50/200 frames, 5.0/s, 30 s left");
    assert_string_equal(describe((Progress){"s.json", PHASE_RUNNING, 54, 2000, 50}, 10, 0),
                        "s.json: 54/2000 frames, 2.5 s each, 1 h 21 min left, 50 kept");
    assert_string_equal(describe((Progress){"s.json", PHASE_FINISHED, 9, 9, 9}, 0.2, 80),
                        "s.json: 9 frames in 0.2 s, 9 kept");
    assert_string_equal(describe((Progress){"s.json", PHASE_FINISHED, 250, 250}, 125, 0),
                        "s.json: 250 frames in 2 min 05 s, 2.0/s");
}

TEST(the_bar_fits_any_width) {
    const Progress progress = {"a/s.json", PHASE_RUNNING, 50, 200};
    assert_string_equal(describe(progress, 10, 75),
                        "s.json [#####---------------] 50/200 frames, 5.0/s, 30 s left");
    for (int columns = 1; columns < 200; columns++) {
        assert_in_range(strlen(describe(progress, 10, columns)), 0, columns - 1);
    }
}

TEST(on_a_terminal_the_bar_is_erased_before_messages) {
    write_text("s.json", "{'image': {'size': [8, 8]}, 'objects': [{'shape': 'box'}], 'camera':"
                         " {'position': [0, 0, 5], 'target': {'keys': [[0, [0, 0, 0]],"
                         " [0.01, [0, 0, 9]]]}}}");
    const char *screen =
        expect(0, "TERM=xterm script -qec 'gnomon render s.json --frames 0:2' /dev/null").out;
    assert_contains(screen, "\rs.json [-");
    assert_contains(screen, "\r\033[Kgnomon: warning: s.json: no object");
    assert_contains(screen, "\r\033[Ks.json: 3 frames in ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_rate_and_time_left_exclude_kept_frames),
        cmocka_unit_test(the_bar_fits_any_width),
        cmocka_unit_test(on_a_terminal_the_bar_is_erased_before_messages),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
