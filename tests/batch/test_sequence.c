// Sequences of PNGs as a user makes them: names, order, shards, interruptions and --resume.
#include "base/files/file.h"
#include "batch/output/frame_images.h"
#include "batch/session.h"
#include "support/render.h"
#include "support/run.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum { FRAMES = 24 };

static void write_assets(const char *apex, uint8_t red) {
    write_text("tri.obj", text("v 0 0 0\nv 1 0 0\nv %s\nf 1 2 3\n", apex));
    write_png("floor.png", 1, 1, (uint8_t[]){red, 200, 200, 255});
}

// The camera is still for the first second, so that some frames reuse cached shadow maps and others
// do not.
static int set_up(void **state) {
    const int failed = scratch_enter(state);
    write_text(
        "s.json",
        "{'image': {'size': [64, 48]}, 'animation': {'fps': 12, 'duration': 2}, 'ambient': 0.1,"
        " 'camera': {'position': {'keys': [[1, [3, 3, 5]], [2, [-2, 2, 5]]]}, 'target': [0, 0, 0]},"
        " 'lights': [{'type': 'directional', 'direction': [-1, -2, 1]}],"
        " 'objects': [{'shape': 'plane', 'size': [6, 6], 'material': {'texture': 'floor.png'}},"
        "             {'model': 'tri.obj', 'position': [1, 0, 1]},"
        "             {'name': 'crate', 'shape': 'box', 'position': [0, 0.5, 0],"
        "              'rotation': {'keys': [[0.5, [0, 0, 0]], [2, [0, 80, 0]]]}}]}");
    write_assets("0 1 0", 200);
    return failed || run("gnomon render s.json --frames all -o straight/").status;
}

static const char *names_in(const char *folder) {
    return expect(0, "echo $(LC_ALL=C ls -A %s)", folder).out;
}

TEST(frames_are_chosen_and_named) {
    assert_string_equal(expect(0, "ls straight | sed -n '1p;$p;$='").out,
                        "s_0000.png\ns_0023.png\n24\n");
    expect(0, "gnomon render s.json --frames 3:10:3 -o 'a/{name}-{frame}.png'");
    assert_string_equal(names_in("a"), "s-0003.png s-0006.png s-0009.png\n");
    expect(0, "gnomon render s.json --frames 99:100 -o b/%%02d.png");
    assert_string_equal(names_in("b"), "100.png 99.png\n");
    expect(0, "gnomon render s.json --frames 9999999 && test -f s_9999999.png");
    expect(0, "gnomon render s.json --frames all --set animation.duration=0.22 -o c/");
    assert_string_equal(names_in("c"), "s_0000.png s_0001.png s_0002.png\n");
}

TEST(bad_frame_options_are_refused_before_anything_is_written) {
    const char *cases[][2] = {
        {"s.json --frames 5:2", "ends before it starts"},
        {"s.json --frames 1:5:0", "expected all, N, A:B"},
        {"s.json --frames 1:", "expected all, N, A:B"},
        {"s.json --frames 10000000", "from 0 to 9999999"},
        {"s.json --frames 1 --time 2", "--time is the moment of a still"},
        {"s.json --turntable 0", "from 1 to"},
        {"s.json --turntable 8 --frames 0:8", "there is no frame 8"},
        {"s.json --shard 2/2", "I from 0 to N - 1"},
        {"s.json --frames 0:1 -o no/one.png", "put {frame} in the name"},
        {"s.json --frames all -o no/one.png", "all 24 frames"},
        {"s.json --frames 0:1 --shard 0/2 -o no/one.png", "put {frame} in the name"},
        {"s.json tri.obj --frames 0:1 -o 'no/{frame}.png'", "would both be written"},
        {"s.json --frames all -o - --resume", "-o - writes none"},
        {"s.json --frames all --set animation.duration=0.01", "is 0 frames"},
        {"tri.obj --frames all", "tri.obj: it has no duration"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_contains(expect(2, "gnomon render -o no/ %s", cases[i][0]).err, cases[i][1]);
        assert_false(file_exists("no"));
    }
}

TEST(a_frame_is_the_same_however_it_is_asked_for) {
    expect(0, "gnomon render s.json --frames 17 -o one.png && cmp one.png straight/s_0017.png");
    expect_pipeline("gnomon render s.json --time 1.5 -o - | cmp - straight/s_0018.png");
    expect(0, "gnomon render s.json --frames all -o - >stream && cat straight/* | cmp - stream");
    assert_true(count_different(load_png("one.png"), load_png("straight/s_0018.png"), 8) > 20);
}

TEST(a_shuffled_order_gives_the_same_pixels) {
    Session session = {0};
    FrameImages images = {0};
    Error error;
    assert_ok(session_load(&session, "s.json", NULL, false, &error), error);
    for (int i = 0; i < FRAMES; i++) {
        const int frame = (i * 13 + 5) % FRAMES;
        assert_ok(frame_images_render(&images, session.renderer, session.scene,
                                      moment_at(frame / 12.0), 1U << GNOMON_OUTPUT_COLOR, &error),
                  error);
        const Image image = frame_images_view(&images, GNOMON_OUTPUT_COLOR);
        assert_int_equal(count_different(&image, load_png(text("straight/s_%04d.png", frame)), 0),
                         0);
    }
    frame_images_destroy(&images);
    session_destroy(&session);
}

TEST(a_turntable_orbits_an_animated_or_a_frozen_scene) {
    expect(0, "gnomon render s.json --turntable 12 -o turn/");
    assert_string_equal(expect(0, "cksum turn/* | cut -d' ' -f1 | sort -u | wc -l").out, "12\n");
    expect_pipeline("gnomon render s.json --turntable 12 --frames 9 -o - | cmp - turn/s_0009.png");
    const char *frozen = "gnomon render s.json --time 0 -o -";
    expect(0, "%s --turntable 12 --frames 3 >3.png && cmp 3.png turn/s_0003.png", frozen);
    expect_pipeline("%s --turntable 4 --frames 1 | cmp - 3.png", frozen);
    expect(0, "%s --turntable 12 --frames 9 >9.png", frozen);
    assert_true(count_different(load_png("9.png"), load_png("turn/s_0009.png"), 8) > 10);
}

TEST(shards_together_equal_a_single_run) {
    expect(0, "shards=; for i in 0 1 2; do"
              " gnomon render s.json --frames all --shard $i/3 -o shared/ &"
              " shards=\"$shards $!\"; done;"
              " status=0; for shard in $shards; do wait $shard || status=$?; done; exit $status");
    expect(0, "diff -r shared straight");
    expect(0, "cp s.json t.json; gnomon render s.json t.json --frames 2:8:2 --shard 1/3 -o part/");
    assert_string_equal(names_in("part"), "s_0004.png t_0002.png t_0008.png\n");
    expect(0, "gnomon render s.json t.json --frames all --shard 3/23 -o all/");
    assert_string_equal(names_in("all"), "s_0003.png t_0002.png\n");
    // A still that belongs to another shard is not even read.
    expect(0, "gnomon render gone.json s.json gone2.json t.json --shard 1/2 -o stills/");
    assert_string_equal(names_in("stills"), "s.png t.png\n");
    expect(0, "gnomon render s.json --frames 0:1 --shard 2/3 -o idle/ && test ! -e idle");
}

// Sends a signal to a running render. Frame 12 goes to a FIFO with no reader, which blocks the run,
// so it cannot finish before the signal arrives.
static void interrupt(const char *folder, int signal_number) {
    expect(0, "mkdir %s && mkfifo %s/s_0012.png", folder, folder);
    const char *program = getenv("GNOMON");
    REQUIRE(program, "GNOMON is not set");
    const pid_t child = fork();
    assert_true(child >= 0);
    if (child == 0) {
        signal(SIGINT, SIG_DFL);
        execl(program, "gnomon", "render", "s.json", "--frames", "all", "-o", folder, NULL);
        _exit(127);
    }
    int status = 0;
    while (!file_exists(text("%s/s_0005.png", folder))) {
        assert_int_equal(waitpid(child, &status, WNOHANG), 0);
        usleep(200);
    }
    kill(child, signal_number);
    waitpid(child, &status, 0);
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == signal_number);
    unlink(text("%s/s_0012.png", folder));
}

static void assert_intact_and_resumable(const char *folder) {
    expect(0, "cd %s; for f in *; do cmp $f ../straight/$f || exit; done", folder);
    assert_false(file_exists(text("%s/s_0023.png", folder)));
    assert_contains(expect(0, "gnomon render s.json --frames all --resume -o %s", folder).err,
                    " kept");
    expect(0, "diff -r -x '.gnomon-*' %s straight", folder);
}

TEST(an_interrupted_run_leaves_complete_files_and_resumes) {
    interrupt("int", SIGINT);
    assert_intact_and_resumable("int");
    interrupt("kill", SIGKILL);
    assert_intact_and_resumable("kill");
}

TEST(a_process_killed_in_mid_write_leaves_nothing) {
    const int probe = open(".", O_WRONLY | O_TMPFILE, 0600);
    if (probe < 0) {
        skip();
    }
    close(probe);
    write_text("killed/old.png", "old");
    const pid_t child = fork();
    if (child == 0) {
        PendingFile file;
        Error error;
        if (file_begin(&file, "killed/old.png", &error) &&
            file_write_all(file.descriptor, "half", 4)) {
            raise(SIGKILL);
        }
        _exit(1);
    }
    int status = 0;
    waitpid(child, &status, 0);
    assert_true(WIFSIGNALED(status));
    assert_string_equal(expect(0, "ls -A killed; cat killed/old.png").out, "old.png\nold");
}

TEST(a_failed_write_stops_the_input_and_resumes) {
    expect(0, "mkdir full && ln -s /dev/full full/s_0002.png");
    const char *err = expect(4, "gnomon render s.json --frames all -o full/").err;
    assert_string_equal(err, "gnomon: full/s_0002.png: cannot write: No space left on device\n");
    unlink("full/s_0002.png");
    assert_string_equal(names_in("full"), "s_0000.png s_0001.png\n");
    expect(4, "ulimit -f 1; MESA_SHADER_CACHE_DISABLE=true gnomon render s.json --frames all "
              "--resume -o full/");
    assert_string_equal(names_in("full"), "s_0000.png s_0001.png\n");
    assert_intact_and_resumable("full");
    expect(4, "gnomon render s.json --frames 0:1 -o - >/dev/full");
}

// Copies the reference render, runs the shell command `damage` in the copy, and resumes there.
// Returns one character for each frame: '#' if it was rendered again and '.' if it was kept. Every
// frame must also equal that of a fresh render.
static const char *frames_redone_by_resume(const char *damage, const char *options) {
    // The hard links in `before` keep the old inode numbers from being reused.
    expect(0, "rm -rf again before fresh; cp -r straight again; cp -rl again before; cd again; %s",
           damage);
    expect(0, "gnomon render s.json --frames all %s -o again/ --resume", options);
    expect(0, "gnomon render s.json --frames all %s -o fresh/ && diff -r fresh again", options);
    static char marks[FRAMES + 1];
    for (int i = 0; i < FRAMES; i++) {
        marks[i] =
            file_is_same(text("again/s_%04d.png", i), text("before/s_%04d.png", i)) ? '.' : '#';
    }
    return marks;
}

TEST(resume_redoes_what_is_missing_damaged_or_misplaced) {
    assert_string_equal(frames_redone_by_resume("touch ../s.json ../tri.obj", ""),
                        "........................");
    assert_string_equal(
        frames_redone_by_resume("rm s_0001.png; truncate -s -1 s_0003.png; : >s_0005.png;"
                                "printf xx | dd of=s_0007.png bs=1 seek=400 conv=notrunc;"
                                "cp s_0020.png s_0021.png; cp ../floor.png s_0023.png",
                                ""),
        ".#.#.#.#.............#.#");
}

TEST(resume_redoes_exactly_what_a_change_affects) {
    const char *all = "########################";
    assert_string_equal(
        frames_redone_by_resume(":", "--set 'objects.crate.material={\"color\": 0.1}'"), all);
    assert_string_equal(frames_redone_by_resume(":", "--size 60x48"), all);
    assert_string_equal(frames_redone_by_resume(":", "--set image.antialias=none"), all);
    assert_string_equal(
        frames_redone_by_resume(":", "--set 'image.exposure={\"keys\": [[1.5, 1], [2, 3]]}'"),
        "...................#####");
    write_assets("0 0.9 0", 200);
    assert_string_equal(frames_redone_by_resume(":", ""), all);
    write_assets("0 1 0", 90);
    assert_string_equal(frames_redone_by_resume(":", ""), all);
    write_assets("0 1 0", 200);
}

TEST(only_necessary_messages_are_printed) {
    assert_string_equal(expect(0, "gnomon render s.json").err, "");
    assert_string_equal(expect(0, "gnomon render s.json --frames 0:2 -o m/ --quiet").err, "");
    const char *err = expect(0, "gnomon render s.json --frames 0:2 -o m/").err;
    assert_contains(err, "s.json: 3 frames in ");
    assert_null(strchr(err, '\r'));
    err = expect(0, "gnomon render s.json --frames 0:2 -o m/ -q --set camera.target=[6,6,10]").err;
    assert_contains(err, "no object is in the camera's view");
    assert_string_equal(strchr(err, '\n'), "\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(frames_are_chosen_and_named),
        cmocka_unit_test(bad_frame_options_are_refused_before_anything_is_written),
        cmocka_unit_test(a_frame_is_the_same_however_it_is_asked_for),
        cmocka_unit_test(a_turntable_orbits_an_animated_or_a_frozen_scene),
        cmocka_unit_test(shards_together_equal_a_single_run),
        cmocka_unit_test(an_interrupted_run_leaves_complete_files_and_resumes),
        cmocka_unit_test(a_process_killed_in_mid_write_leaves_nothing),
        cmocka_unit_test(a_failed_write_stops_the_input_and_resumes),
        cmocka_unit_test(resume_redoes_what_is_missing_damaged_or_misplaced),
        cmocka_unit_test(resume_redoes_exactly_what_a_change_affects),
        cmocka_unit_test(only_necessary_messages_are_printed),
        cmocka_unit_test(a_shuffled_order_gives_the_same_pixels),
    };
    return cmocka_run_group_tests(tests, set_up, scratch_leave);
}
