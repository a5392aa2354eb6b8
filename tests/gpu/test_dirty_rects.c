// Clearing and finishing only the part of the picture that is drawn on must not change a pixel.
#include "gpu/culling/dirty_rects.h"
#include "support/render.h"

// Ten pixels to a unit, with the origin at pixel (200, 160).
static const char scene[] =
    "{'image': {'size': [400, 320]}, 'ambient': 0.1,"
    " 'camera': {'position': [0, 0, 60], 'target': [0, 0, 0], 'ortho_height': 32},"
    " 'lights': [{'type': 'directional', 'direction': [-1, -1, -2], 'shadow_size': 256}],"
    " 'objects': [{'name': 'box', 'shape': 'box', 'scale': 4, 'visible': false},"
    "  {'name': 'ball', 'shape': 'sphere', 'segments': 64, 'radius': 10, 'visible': false}]}";

#define BOX "objects.box.visible=true\n"
#define BALL "objects.ball.visible=true\n"
#define PERSPECTIVE "camera.ortho_height=null\ncamera.fov=40\n"

static DirtyRects coverage_of(const char *overrides) {
    return dirty_rects_find(frame_at(open_scene(scene, overrides), 0));
}

static bool covers(const DirtyRects *dirty, int x, int y) {
    for (int i = 0; i < dirty->count; i++) {
        const PixelBox box = dirty->boxes[i];
        if (x >= box.x && x < box.x + box.width && y >= box.y && y < box.y + box.height) {
            return true;
        }
    }
    return false;
}

TEST(a_box_covers_its_columns_with_a_margin_in_whole_bands) {
    const DirtyRects dirty = coverage_of(BOX);
    assert_int_equal(dirty.count, 1);
    assert_in_range(dirty.boxes[0].x, 180 - 7, 180 - 2);
    assert_in_range(dirty.boxes[0].width, 40 + 4, 40 + 14);
    assert_int_equal(dirty.boxes[0].y, 128);
    assert_int_equal(dirty.boxes[0].height, 64);
    assert_int_equal(coverage_of(BOX "objects.box.position=[99,0,0]").count, 0);
}

TEST(a_ball_covers_its_disc_and_not_the_corners_of_its_box) {
    const DirtyRects dirty = coverage_of(BALL);
    for (int y = 0; y < 320; y++) {
        for (int x = 0; x < 400; x++) {
            // Beyond the disc: a triangle's height, the margin and a band, all aslant at worst.
            const double distance = hypot(x + 0.5 - 200, y + 0.5 - 160);
            REQUIRE(covers(&dirty, x, y) ? distance < 100 + 30 : distance > 100 + 2, "%d,%d", x, y);
        }
    }
}

TEST(a_mesh_with_too_many_triangles_to_follow_covers_its_box) {
    const DirtyRects dirty = coverage_of(BALL "objects.ball.segments=256");
    assert_int_equal(dirty.count, 1);
    assert_true(covers(&dirty, 100, 60) && covers(&dirty, 299, 259));
}

TEST(a_mesh_round_the_eye_covers_all) {
    const Frame *frame = frame_at(open_scene(scene, BALL PERSPECTIVE "camera.position=[0,0,1]"), 0);
    const DirtyRects dirty = dirty_rects_find(frame);
    assert_int_equal(dirty.count, 1);
    assert_near(dirty_rects_area_fraction(&dirty, frame), 1, 0);
}

TEST(the_last_band_of_a_tall_picture_ends_with_it) {
    const DirtyRects dirty = coverage_of(BOX "image.size=[8,1025]\nobjects.box.scale=99");
    assert_int_equal(dirty.count, 1);
    assert_int_equal(dirty.boxes[0].height, 1025);
}

// The batches have their own copy of a draw's place, so only the coverage grows.
static const Image *draw_all(LoadedScene *loaded) {
    Draw *draw = &loaded->frame.state.draws.items[0];
    draw->world = glms_scale_uni(draw->world, 100);
    const DirtyRects dirty = dirty_rects_find(&loaded->frame);
    assert_near(dirty_rects_area_fraction(&dirty, &loaded->frame), 1, 0);
    return draw_built(loaded);
}

TEST(sparing_the_rest_changes_no_pixel_whatever_was_drawn_before) {
    const char *const cases[] = {
        BALL "image.antialias=msaa",
        BALL "image.antialias=fxaa",
        BALL "image.antialias=ssaa\nimage.background=transparent",
        BALL "image.gamma=1.7\nimage.background=[0.3,0.02,0.7]",
        BALL "display.mode=points\ndisplay.point_size=21",
        BALL PERSPECTIVE "display.mode=wireframe\nobjects.ball.position=[25,-18,0]",
        BALL BOX PERSPECTIVE "objects.box.position=[-20,15,9]\nobjects.ball.scale=[-1,0.3,1]\n"
                             "objects.ball.rotation=[10,20,40]",
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        // A red wall near the eye leaves colours and depths in every sample.
        render(scene, text("%s\n" BOX "objects.box.scale=[99,99,1]\nobjects.box.position=[0,0,50]\n"
                           "objects.box.material={\"color\":[1,0,0]}\ndisplay.mode=solid",
                           cases[i]));
        LoadedScene *loaded = open_scene(scene, cases[i]);
        const Image *part = draw_at(loaded, 0);
        const DirtyRects dirty = dirty_rects_find(&loaded->frame);
        REQUIRE(shared_gl()->tuning.dirty_rects &&
                    dirty_rects_area_fraction(&dirty, &loaded->frame) < 0.5,
                "the whole picture was resolved: %s", cases[i]);
        REQUIRE(count_different(part, draw_all(loaded), 0) == 0, "%s", cases[i]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_box_covers_its_columns_with_a_margin_in_whole_bands),
        cmocka_unit_test(a_ball_covers_its_disc_and_not_the_corners_of_its_box),
        cmocka_unit_test(a_mesh_with_too_many_triangles_to_follow_covers_its_box),
        cmocka_unit_test(a_mesh_round_the_eye_covers_all),
        cmocka_unit_test(the_last_band_of_a_tall_picture_ends_with_it),
        cmocka_unit_test(sparing_the_rest_changes_no_pixel_whatever_was_drawn_before),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
