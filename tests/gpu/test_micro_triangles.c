// Culling and streaming the triangles of a dense mesh must not change a pixel.
#include "gpu/culling/micro_triangles.h"
#include "support/render.h"

// A ball of 65,000 triangles, partly inside a mirrored and textured ring, over a floor.
static const char dense[] =
    "{'image': {'size': [120, 90], 'antialias': 'none'}, 'ambient': 0.1,"
    " 'camera': {'position': [0, 0, 6], 'target': [0, 0, 0], 'fov': 40},"
    " 'lights': [{'type': 'directional', 'direction': [-1, -1, -2], 'shadow_size': 128}],"
    " 'objects': [{'name': 'ball', 'shape': 'sphere', 'segments': 256, 'radius': 1},"
    "  {'name': 'ring', 'shape': 'torus', 'segments': 256, 'scale': [-4, 4, 4], 'position': [-1.5, "
    "0, -1], 'rotation': [70, 20, 0], 'material': {'texture': 't.png'}},"
    "  {'name': 'wall', 'shape': 'box', 'size': [9, 9, 0.1], 'position': [0, 0, -4]}]}";

static void write_texture(void) {
    write_png("t.png", 2, 1, (uint8_t[]){255, 0, 0, 255, 0, 255, 0, 255});
}

// The number of the ball's triangles that are kept, or -1 if all must be drawn.
static long count_kept(const char *overrides, bool backfaces) {
    write_texture();
    const Frame *frame =
        frame_at(open_scene(dense, text("objects.ring.visible=false\nobjects.wall.visible="
                                        "false\ncamera.fov=null\ncamera.ortho_height=4.5\n%s",
                                        overrides)),
                 0);
    const Batch *batch = &frame->batches.items[frame->camera.first_batch];
    uint8_t *flags =
        micro_triangles_find_visible(frame, batch, &frame->camera.view, &PIXEL_CENTERS, backfaces);
    long count = flags ? 0 : -1;
    for (size_t i = 0; flags && i < mesh_triangle_count(batch->mesh); i++) {
        count += flags[i] != 0;
    }
    free(flags);
    return count;
}

// The ball is 40 pixels across, so it covers 400 pi samples. Each needs one triangle, and the
// margin for rounding adds about an eighth. Back faces would double that if the front did not hide
// them; only those near the outline, which are as near as the front, may stay.
TEST(about_one_triangle_is_kept_for_each_sample) {
    const long samples = 1257;
    assert_in_range(count_kept("", false), samples, samples * 5 / 4);
    assert_in_range(count_kept("", true), samples, samples * 3 / 2);
    // Half of the ball is outside the picture.
    assert_in_range(count_kept("objects.ball.position=[3,0,0]", true), samples / 2,
                    samples * 3 / 4);
    assert_int_equal(count_kept("camera.position=[0,0,0.5]", true), -1);
}

TEST(streaming_changes_no_pixel) {
    const char *const cases[] = {
        "",
        "image.antialias=msaa",
        "image.antialias=ssaa",
        "image.size=[700,500]",
        "camera.fov=null\ncamera.ortho_height=3",
        "camera.position=[0.2,0,1.2]",
        "camera.position=[1.5,0.5,2.5]\nimage.size=[400,300]\nlights.0.shadow_size=512", // cascades
        "objects.ring.material.double_sided=false\ncamera.far=6",
        "lights.0={'type':'point','position':[1.5,1.5,2],'shadow_size':64}",
    };
    write_texture();
    DriverTuning *tuning = &shared_gl()->tuning;
    const size_t usual = tuning->min_streamed_triangles;
    bool any_pages = false;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        LoadedScene *loaded = open_scene(dense, cases[i]);
        Hash hashes[2];
        for (int streamed = 0; streamed < 2; streamed++) {
            tuning->min_streamed_triangles = streamed;
            render_next_input();
            const Image *image = draw_at(loaded, 0);
            const size_t size = image_size_in_bytes(image);
            hashes[streamed] = hash_bytes(hash_bytes(0, image->pixels, size),
                                          draw_built_data(loaded)->depth, size);
        }
        tuning->min_streamed_triangles = usual;
        REQUIRE(hashes[0] == hashes[1], "%s", cases[i]);
        any_pages |= frame_at(loaded, 0)->page_table_height > 0;
    }
    assert_true(any_pages);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(about_one_triangle_is_kept_for_each_sample),
        cmocka_unit_test(streaming_changes_no_pixel),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
