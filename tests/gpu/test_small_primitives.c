// Sifting a dense mesh's triangles must not change a pixel.
#include "gpu/device/gl.h"
#include "gpu/llvmpipe/small_primitives.h"
#include "support/render.h"

// A ball of 16,000 triangles before a ring of more, and a row of mirrored balls into the distance.
static const char dense[] =
    "{'image': {'size': [160, 120], 'antialias': 'none'}, 'ambient': 0.1,"
    " 'camera': {'position': [0, 0, 6], 'target': [0, 0, 0], 'fov': 40},"
    " 'lights': [{'type': 'directional', 'direction': [-1, -1, -2], 'shadow_size': 256}],"
    " 'objects': [{'name': 'ball', 'shape': 'sphere', 'segments': 128, 'radius': 1},"
    "  {'name': 'ring', 'shape': 'torus', 'segments': 128, 'scale': 4, 'position': [-2, 0, -3],"
    "   'rotation': [70, 20, 0]},"
    "  {'name': 'row', 'shape': 'sphere', 'segments': 64, 'scale': [-1, 1, 1],"
    "   'position': [2, -1, 0], 'repeat': {'count': 4, 'step': [0.5, 1, -6]}}]}";

#define BALL_ALONE "objects.ring.visible=false\nobjects.row.visible=false\n"

// The share of the ball's triangles that are kept; -1 if it is not sifted.
static double share_kept(const char *overrides, int grid, bool backs) {
    const Frame *frame = frame_at(open_scene(dense, text(BALL_ALONE "%s", overrides)), 0);
    assert_int_equal(frame->camera.batch_count, 1);
    const Batch *batch = &frame->batches.items[frame->camera.first_batch];
    assert_true(small_primitives_worth_culling(frame, batch));
    SmallPrimitiveCuller culler = {0};
    assert_true(small_primitives_cull(&culler, frame, batch, 0,
                                      (Raster){&frame->camera.view, grid, backs}));
    const bool culled = culler.culled;
    const double share = (double)culler.indices.count / (double)batch->mesh->index_count;
    small_primitives_destroy(&culler);
    return culled ? share : -1;
}

TEST(backs_and_what_falls_between_samples_or_outside_are_dropped) {
    const char *parallel = "image.size=[4000,4000]\ncamera.fov=null\ncamera.ortho_height=2.2\n";
    assert_near(share_kept(parallel, 1, false), 0.5, 0.02);
    assert_near(share_kept(parallel, 1, true), 1, 0.05);
    assert_near(share_kept(text("%sobjects.ball.position=[1.1,0,0]", parallel), 1, true), 0.5,
                0.03);
    // A ball 10 pixels across covers 80 samples, and each is in the boxes of a few triangles.
    const double small = share_kept("image.size=[22,22]", 1, false) * 16000;
    assert_in_range(small, 80, 80 * 5);
    assert_true(share_kept("image.size=[22,22]", 4, false) * 16000 > 8 * small);
}

TEST(a_mesh_that_cannot_be_placed_exactly_is_left_whole) {
    assert_near(share_kept("camera.position=[0,0,0.5]", 1, false), -1, 0);
    assert_near(
        share_kept("image.size=[999,999]\ncamera.position=[0,0,1e4]\ncamera.fov=0.01", 1, false),
        -1, 0);
}

static void assert_sifting_unseen(LoadedScene *loaded, const char *what) {
    const Image *culled = draw_at(loaded, 0);
    REQUIRE(gl.is_llvmpipe, "only llvmpipe's triangles are sifted");
    render_drop_caches();
    gl.is_llvmpipe = false;
    const Image *whole = draw_built(loaded);
    gl.is_llvmpipe = true;
    render_drop_caches();
    REQUIRE(count_different(culled, whole, 0) == 0, "%s: %zu pixels differ", what,
            count_different(culled, whole, 0));
}

TEST(sifting_changes_no_pixel) {
    const char *const cases[] = {
        "",
        "image.antialias=msaa",
        "image.antialias=ssaa",
        "image.size=[31,17]\nimage.antialias=msaa",
        "display.mode=wireframe",
        "camera.fov=null\ncamera.ortho_height=3",
        "camera.position=[0.2,0,1.2]",
        "objects.ball.material={'opacity':0.5}",
        "lights.0={'type':'point','position':[1.5,1.5,2],'shadow_size':64}",
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_sifting_unseen(open_scene(dense, cases[i]), cases[i]);
    }
}

static void add_box(Buffer *obj, int x, int y, int side, int depth, const char *color,
                    bool closed) {
    for (int i = 0; i < 8; i++) {
        buffer_printf(obj, "v %d %d %d %s\n", x + (i & 1) * side, y + (i >> 1 & 1) * side,
                      i < 4 ? -depth : 0, color);
    }
    buffer_append_text(obj, "f -4 -3 -1 -2\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -4 -2 -6\n"
                            "f -7 -5 -1 -3\n");
    buffer_append_text(obj, closed ? "f -8 -6 -5 -7\n" : "");
}

// A red slab, and then 256 blue tiles that are flush with its face and cover it.
TEST(coloured_triangles_in_one_plane_keep_their_order) {
    for (int closed = 0; closed < 2; closed++) {
        Buffer obj = {0};
        add_box(&obj, 0, 0, 32, 2, "1 0 0", closed);
        for (int i = 0; i < 16 * 16; i++) {
            add_box(&obj, i % 16 * 2, i / 16 * 2, 2, 1, "0 0 1", true);
        }
        write_text("m.obj", buffer_text(&obj));
        buffer_free(&obj);
        const Image *image = render(
            "{'image': {'size': [64, 64], 'antialias': 'none'}, 'lights': [], 'ambient': 1,"
            " 'camera': {'position': [16, 16, 8], 'target': [16, 16, 0], 'ortho_height': 32},"
            " 'objects': [{'model': 'm.obj', 'material': {'color': 1}}]}",
            NULL);
        for (int at = 0; at < 64 * 64; at++) {
            assert_linear(image, at % 64, at / 64, 0, 0, 1);
        }
    }
}

TEST(tables_give_the_same_pixels_as_textures_and_as_uniforms) {
    LoadedScene *loaded =
        open_scene(dense, "lights.1={'type':'spot','position':[0,3,3],'target':[0,0,0]}");
    frame_at(loaded, 0);
    const Image *usual = draw_built(loaded);
    gl.has_slow_uniforms = !gl.has_slow_uniforms;
    const Image *other = draw_built(loaded);
    gl.has_slow_uniforms = !gl.has_slow_uniforms;
    assert_int_equal(count_different(usual, other, 1), 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(backs_and_what_falls_between_samples_or_outside_are_dropped),
        cmocka_unit_test(a_mesh_that_cannot_be_placed_exactly_is_left_whole),
        cmocka_unit_test(sifting_changes_no_pixel),
        cmocka_unit_test(coloured_triangles_in_one_plane_keep_their_order),
        cmocka_unit_test(tables_give_the_same_pixels_as_textures_and_as_uniforms),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
