// Transforms, cameras, framing, culling and batching.
#include "frame/empty.h"
#include "support/render.h"

static vec3s node_to_world(const Frame *frame, size_t node, vec3s point) {
    return glms_mat4_mulv3(frame->state.poses.items[node].world, point, 1);
}

TEST(an_object_is_scaled_rotated_about_x_y_z_and_translated) {
    const Frame *frame = frame_at(open_scene("{'objects': [{'scale': [1, 2, 3], 'rotation': [90, "
                                             "90, 90], 'position': [10, 20, 30]}]}",
                                             NULL),
                                  0);
    // (1, 1, 1) -> (1, 2, 3) -> (1, -3, 2) -> (2, -3, -1) -> (3, 2, -1)
    assert_vec3_near(node_to_world(frame, 0, VEC3(1, 1, 1)), 13, 22, 29, 1e-6);
}

TEST(children_follow_a_parent_that_rotates_about_its_pivot) {
    const Frame *frame =
        frame_at(open_scene("{'objects': [{'pivot': [1, 0, 0], 'rotation': [0, 90, 0], 'scale': 2, "
                            "'children': [{'position': [3, 1, 0]}]}, {}]}",
                            NULL),
                 0);
    assert_vec3_near(node_to_world(frame, 0, VEC3(1, 0, 0)), 1, 0, 0, 1e-6);
    assert_vec3_near(node_to_world(frame, 1, VEC3(0, 0, 0)), 1, 2, -4, 1e-6);
    assert_vec3_near(node_to_world(frame, 2, VEC3(0, 0, 0)), 0, 0, 0, 0);
}

// Checks the bounding box of the pixels that are not transparent. `right` and `bottom` are
// exclusive.
static void assert_covers(const Image *image, int left, int top, int right, int bottom,
                          int tolerance) {
    int box[] = {image->width, image->height, 0, 0};
    for (int i = 0; i < image->width * image->height; i++) {
        const int at[] = {i % image->width, i / image->width};
        for (int axis = 0; axis < 2 && image->pixels[i * 4 + 3]; axis++) {
            box[axis] = at[axis] < box[axis] ? at[axis] : box[axis];
            box[axis + 2] = at[axis] >= box[axis + 2] ? at[axis] + 1 : box[axis + 2];
        }
    }
    REQUIRE(abs(box[0] - left) <= tolerance && abs(box[1] - top) <= tolerance &&
                abs(box[2] - right) <= tolerance && abs(box[3] - bottom) <= tolerance,
            "it covers %d %d %d %d", box[0], box[1], box[2], box[3]);
}

// A square that faces +Z and spans x from 0 to 1 and y from 0 to 1.
static const char square[] =
    "{'image': {'size': [200, 100], 'background': 'transparent', 'antialias': 'none'},"
    " 'objects': [{'shape': 'plane', 'rotation': [90, 0, 0], 'position': [0.5, 0.5, 0]}]}";

TEST(cameras_project_to_calculated_pixels) {
    assert_covers(render(square, "camera={'position': [0, 0, 2], 'target': [0, 0, 0], 'fov': 90}"),
                  100, 25, 125, 50, 0);
    assert_covers(
        render(square, "camera={'position': [0, 0, 70], 'target': [0, 0, 0], 'ortho_height': 2.5}"),
        100, 10, 140, 50, 0);
    assert_covers(
        render(square,
               "camera={'position': [0, 0, 2], 'target': [0, 0, 0], 'fov': 90, 'up': [1, 0, 0]}"),
        75, 25, 100, 50, 0);
}

TEST(explicit_clip_planes_clip) {
    const char *camera =
        "camera={'position': [0, 0, 2], 'target': [0, 0, 0], 'fov': 90}\ncamera.%s";
    assert_covers(render(square, text(camera, "near=1.99")), 100, 25, 125, 50, 0);
    assert_covers(render(square, text(camera, "near=2.01")), 200, 100, 0, 0, 0);
    assert_covers(render(square, text(camera, "far=1.99")), 200, 100, 0, 0, 0);
}

TEST(framing_fills_the_picture_at_any_scale) {
    const char *sizes[] = {"1", "0.0001", "1e5"};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const char *ball = text("objects.0={'shape': 'sphere', 'radius': %s, 'position': [%s, 0, "
                                "0]}\ncamera.margin=0.1\n",
                                sizes[i], sizes[i]);
        assert_covers(render(square, ball), 60, 10, 140, 90, 1);
        assert_covers(render(square, text("%scamera.ortho_height=fit", ball)), 60, 10, 140, 90, 1);
        assert_covers(render(square, text("%simage.size=[100,300]", ball)), 10, 110, 90, 190, 1);
    }
}

TEST(framing_centres_a_scene_that_is_deep_and_flat) {
    const Image *image =
        render(square, "objects.0={'shape': 'plane', 'size': 9}\nimage.size=[200,200]");
    int rows[2] = {200, 0};
    for (int i = 0; i < 200 * 200; i++) {
        if (image->pixels[i * 4 + 3]) {
            rows[0] = i / 200 < rows[0] ? i / 200 : rows[0];
            rows[1] = i / 200 + 1;
        }
    }
    assert_near(rows[0], 200 - rows[1], 3);
    assert_covers(image, 14, rows[0], 186, rows[1], 3);
}

TEST(fitted_clip_planes_include_very_near_and_very_far_objects) {
    const Image *image =
        render(square, "camera={'position': [0, 0, 0], 'target': [0, 0, -1], 'fov': 90}\n"
                       "objects=[{'shape': 'box', 'size': 0.001, 'position': [-0.005, 0, -0.005]},"
                       " {'shape': 'box', 'size': 500, 'position': [0, 0, -1250.1], 'material': "
                       "{'shading': 'unlit', 'color': 0}},"
                       " {'shape': 'box', 'size': 400, 'position': [0, 0, -1200], 'material': "
                       "{'shading': 'unlit', 'color': 1}}]");
    assert_int_equal(image_pixel(image, 50, 50)[3], 255);
    assert_bytes(image, 100, 50, 255, 255, 255, 255, 0);
}

TEST(a_camera_may_look_straight_down_but_not_sit_on_its_target) {
    const View *view =
        &frame_at(open_scene(square, "camera={'position': [0, 5, 0], 'target': [0, 0, 0]}"), 0)
             ->camera.view;
    assert_vec3_near(view->axes[0], 1, 0, 0, 1e-6);
    assert_vec3_near(view->axes[1], 0, 0, 1, 1e-6);
    LoadedScene *loaded = open_scene(square, "camera={'position': [0, 5, 0], 'target': [0, 5, 0]}");
    Error error;
    assert_false(frame_build(&loaded->frame, &loaded->camera, moment_at(0), &error));
    assert_contains(error.message, "sits on its target");
}

TEST(equal_objects_are_one_batch_and_unseen_ones_are_culled) {
    Buffer objects = {0};
    buffer_append_text(&objects, "camera={'position': [0, 0, 5], 'target': [0, 0, 0], "
                                 "'ortho_height': 5}\nlights=[]\nobjects=[");
    for (int x = -20; x <= 20; x++) {
        buffer_printf(&objects,
                      "{'shape': 'sphere', 'radius': 0.4, 'position': [%d, 0, 0], 'material': "
                      "{'color': 0.5}},",
                      x);
    }
    buffer_append_text(&objects, "]");
    const Frame *frame = frame_at(open_scene(square, objects.data), 0);
    assert_int_equal(frame->camera.batch_count, 1);
    assert_int_equal(frame->batches.items[0].instance_count, 11);
    buffer_free(&objects);
}

TEST(the_studio_rig_lights_only_scenes_without_lights) {
    assert_in_range(image_pixel(render(square, NULL), 100, 50)[1], 150, 245);
    assert_bytes(render(square, "lights=[]"), 100, 50, 0, 0, 0, 255, 0);
    assert_contains(frame_empty_reason(frame_at(open_scene(square, "lights=[]"), 0)), "no light");
    assert_contains(frame_empty_reason(frame_at(open_scene(square, "objects.0.scale=0"), 0)),
                    "no visible objects");
    assert_null(frame_empty_reason(frame_at(open_scene(square, NULL), 0)));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_object_is_scaled_rotated_about_x_y_z_and_translated),
        cmocka_unit_test(children_follow_a_parent_that_rotates_about_its_pivot),
        cmocka_unit_test(cameras_project_to_calculated_pixels),
        cmocka_unit_test(explicit_clip_planes_clip),
        cmocka_unit_test(framing_fills_the_picture_at_any_scale),
        cmocka_unit_test(framing_centres_a_scene_that_is_deep_and_flat),
        cmocka_unit_test(fitted_clip_planes_include_very_near_and_very_far_objects),
        cmocka_unit_test(a_camera_may_look_straight_down_but_not_sit_on_its_target),
        cmocka_unit_test(equal_objects_are_one_batch_and_unseen_ones_are_culled),
        cmocka_unit_test(the_studio_rig_lights_only_scenes_without_lights),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
