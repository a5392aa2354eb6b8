// A traced frame is a pure function of scene and time, and neighbouring frames agree.
#include "support/floor.h"
#include "support/run.h"

// A room with a window, a mirror, a glowing ball and a box that moves.
#define ROOM                                                                                       \
    "{'look': 'photo', 'image': {'size': [150, 100], 'rays': 16, 'samples': 2}, 'ambient': 2, "    \
    "'animation': {'fps': 4},"                                                                     \
    " 'camera': {'position': [1.5, 1.4, 1.7], 'target': [-1, 0.9, -1], 'fov': 60},"                \
    " 'lights': [{'type': 'directional', 'direction': [-0.5, -0.6, 1], 'intensity': 4}],"          \
    " 'objects': [{'shape': 'box', 'size': [4.4, 0.2, 4.4], 'position': [0, -0.1, 0], 'repeat': "  \
    "{'count': 2, 'step': [0, 2.7, 0]}},"                                                          \
    "  {'shape': 'box', 'size': [0.2, 2.6, 4.4], 'position': [-2.1, 1.3, 0], 'repeat': {'count': " \
    "2, 'step': [4.2, 0, 0]}},"                                                                    \
    "  {'shape': 'box', 'size': [4, 2.6, 0.2], 'position': [0, 1.3, 2.1]},"                        \
    "  {'shape': 'box', 'size': [2.4, 2.6, 0.2], 'position': [-0.8, 1.3, -2.1]},"                  \
    "  {'name': 'mirror', 'shape': 'box', 'size': [0.04, 1, 1], 'position': [-1.98, 1.4, 0], "     \
    "'material': {'metallic': 1, 'roughness': 0.1}},"                                              \
    "  {'name': 'ball', 'shape': 'sphere', 'radius': 0.1, 'position': [-1, 2, -1], 'material': "   \
    "{'emissive': 5}},"                                                                            \
    "  {'name': 'box', 'shape': 'box', 'size': 0.5, 'position': {'keys': [[0, [-1, 0.25, 0]], "    \
    "[1, [0, 0.25, -1]]]}}]}"

TEST(threads_shards_and_earlier_frames_change_no_byte) {
    write_text("a.json", ROOM);
    const char *const extras[] = {"", "--set image.shutter=0.5 --set image.samples=4"};
    for (size_t i = 0; i < COUNT_OF(extras); i++) {
        const char *command = text("gnomon render a.json -q --size 60x40 %s", extras[i]);
        expect(0, "%s --frames 0:2 -j 1 -o all/", command);
        expect(0, "export GNOMON_THREADS=1 LP_NUM_THREADS=1; %s --frames 2 -o alone/", command);
        expect(0, "export GNOMON_THREADS=5; %s --frames 0:2 --shard 1/2 -o shard/", command);
        expect(0, "cmp all/a_0002.png alone/a_0002.png && cmp all/a_0001.png shard/a_0001.png");
        expect(1, "cmp all/a_0001.png all/a_0002.png");
    }
}

// The picture is wider than a tile and the filter's margins together.
TEST(tiles_match_the_whole_picture) {
    const char *const extras[] = {"image.samples=1",
                                  "camera.aperture=0.05\nobjects.box.material.transmission=1"};
    for (size_t i = 0; i < COUNT_OF(extras); i++) {
        const char *overrides =
            text("image.size=[400, 30]\nimage.rays=2\ncamera.fov=8\n%s", extras[i]);
        const Image *whole = render(ROOM, overrides);
        setenv("GNOMON_TILE", "300", 1);
        const Image *tiled = render(ROOM, overrides);
        unsetenv("GNOMON_TILE");
        assert_int_equal(count_different(whole, tiled, 1), 0);
    }
}

// The camera slides along a wall by exactly three pixels a frame, so the same point of the wall can
// be compared from frame to frame. It is lit only by rays.
TEST(a_wall_keeps_its_brightness_as_the_camera_passes) {
    LoadedScene *loaded = open_scene(
        ROOM,
        "image.rays=64\nimage.samples=1\nobjects.box.visible=false\nobjects.mirror.visible=false\n"
        "camera={'ortho_height': 2, 'position': {'keys': [[0, [0, 1.3, 0.3]], [10, [0, 1.3, "
        "-0.3]]]}, 'target': {'keys': [[0, [-1, 1.3, 0.3]], [10, [-1, 1.3, "
        "-0.3]]]}}\nobjects.ball.position.0=1");
    const Image *last = draw_at(loaded, 0);
    for (int time = 1; time <= 3; time++) {
        const Image *next = draw_at(loaded, time);
        double sum = 0;
        for (int y = 0; y < 100; y++) {
            for (int x = 0; x < 147; x++) {
                const int change = abs(image_pixel(next, x, y)[1] - image_pixel(last, x + 3, y)[1]);
                assert_in_range(change, 0, 5);
                sum += change;
            }
        }
        assert_in_range(image_pixel(next, 40, 50)[1], 60, 240);
        assert_near(sum / (147 * 100), 0, 1);
        last = next;
    }
}

TEST(embree_is_loaded_only_for_rays) {
    write_text("a.json", ROOM);
    const char *command = "export LD_DEBUG=files; gnomon render a.json --size 8x8 --set "
                          "image.bounces=%d 2>log; grep -q libembree log";
    expect(0, "%s", text(command, 1));
    expect(1, "%s", text(command, 0));
}

static void note_progress(void *user, double fraction) {
    double *seen = user; // The number of calls, the last fraction, and whether one went back.
    seen[0]++;
    seen[2] += fraction < seen[1];
    seen[1] = fraction;
}

TEST(progress_rises_to_the_end) {
    LoadedScene *loaded = open_scene(ROOM, "image.size=[8, 8]");
    uint8_t pixels[8 * 8 * 4];
    double seen[3] = {0};
    Error error;
    assert_ok(renderer_draw(
                  shared_renderer(), frame_at(loaded, 0), &(TexelHandoff){0},
                  &(OutputBuffers){{[GNOMON_OUTPUT_COLOR] = pixels}, {note_progress, seen, 0, 1}},
                  &error),
              error);
    assert_true(seen[0] >= 8 && seen[2] == 0);
    assert_near(seen[1], 1, 1e-9);
    assert_contains(
        expect(
            0,
            "export TERM=xterm; script -qec '\"$GNOMON\" render scene.json --size 8x8' /dev/null")
            .out,
        "%");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_shards_and_earlier_frames_change_no_byte),
        cmocka_unit_test(tiles_match_the_whole_picture),
        cmocka_unit_test(a_wall_keeps_its_brightness_as_the_camera_passes),
        cmocka_unit_test(embree_is_loaded_only_for_rays),
        cmocka_unit_test(progress_rises_to_the_end),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
