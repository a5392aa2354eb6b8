// Tests which meshes count as watertight, and that culling their back faces does not change the
// picture.
#include "asset/mesh/watertight.h"
#include "support/render.h"

static Buffer obj;

// Each quad has its own vertices, as it would along a crease or seam.
static void add_quad(const vec3s corners[8], const char *order, bool flipped) {
    for (int i = 0; i < 4; i++) {
        const vec3s at = corners[order[flipped ? 3 - i : i] - '0'];
        buffer_printf(&obj, "v %.9g %.9g %.9g\n", at.x, at.y, at.z);
    }
    buffer_append_text(&obj, "f -4 -3 -2 -1\n");
}

// Bits 0, 1 and 2 of a corner's index select the maximum x, y and z.
static void add_faces(const vec3s corners[8], int count, bool flipped) {
    static const char *const faces[] = {"0231", "4576", "0154", "2673", "0462", "1375"};
    for (int i = 0; i < count; i++) {
        add_quad(corners, faces[i], flipped);
    }
}

static void add_cube(vec3s low, float size, int faces, bool flipped) {
    vec3s corners[8];
    for (int i = 0; i < 8; i++) {
        corners[i] = bounds_corner((Bounds){low, glms_vec3_adds(low, size)}, i);
    }
    add_faces(corners, faces, flipped);
}

static LoadedScene *open_obj(const char *overrides) {
    write_text("m.obj", buffer_text(&obj));
    buffer_free(&obj);
    return open_scene("{'image': {'size': [90, 60], 'background': 0}, 'ambient': 0.2,"
                      " 'camera': {'position': [3, 2, 5], 'target': [0.5, 0.5, 0.5]},"
                      " 'lights': [{'type': 'directional', 'direction': [-1, -2, -0.5]}],"
                      " 'objects': [{'model': 'm.obj', 'material': {'color': 1}}]}",
                      overrides);
}

static bool obj_is_watertight(void) {
    const Scene *scene = open_obj(NULL)->scene;
    assert_int_equal(scene->drawables.count, 1);
    return scene->drawables.items[0].mesh->is_watertight;
}

TEST(closed_outward_components_are_watertight_despite_seams) {
    add_cube(VEC3(0, 0, 0), 1, 6, false);
    assert_true(obj_is_watertight());
    const vec3s others[] = {VEC3(3, 0, 0), VEC3(1, 1, 1), VEC3(1, 1, 0), VEC3(0.5F, 0.3F, 0.2F)};
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        add_cube(VEC3(0, 0, 0), 1, 6, false);
        add_cube(others[i], 1, 6, false);
        REQUIRE(obj_is_watertight(), "pair %zu", i);
    }
}

TEST(round_shapes_are_watertight_and_a_plane_is_not) {
    const char *const shapes[] = {"sphere", "cylinder", "cone", "torus", "plane"};
    for (size_t i = 0; i < COUNT_OF(shapes); i++) {
        const LoadedScene *loaded =
            open_scene(text("{'objects': [{'shape': '%s'}]}", shapes[i]), NULL);
        REQUIRE(loaded->scene->drawables.items[0].mesh->is_watertight == (i < 4), "%s", shapes[i]);
    }
}

TEST(holes_and_inverted_components_are_not_watertight) {
    add_cube(VEC3(0, 0, 0), 1, 5, false);
    assert_false(obj_is_watertight());
    add_cube(VEC3(0, 0, 0), 1, 4, false); // a tube, whose areas cancel out
    assert_false(obj_is_watertight());
    add_cube(VEC3(0, 0, 0), 1, 6, true);
    assert_false(obj_is_watertight());
    // An inverted cube that is too small for any ray to hit. It is first separate from the large
    // cube, and then shares a corner with it.
    for (int touching = 0; touching < 2; touching++) {
        add_cube(VEC3(0, 0, 0), 1, 6, false);
        add_cube(glms_vec3_fill(touching ? 1 : 1.001F), 0.001F, 6, true);
        assert_false(obj_is_watertight());
    }
}

TEST(a_small_double_sided_quad_is_not_watertight) {
    add_cube(VEC3(0, 0, 0), 1, 6, false);
    add_cube(VEC3(0.5F, 0.5F, 1.1F), 0.001F, 1, false);
    add_cube(VEC3(0.5F, 0.5F, 1.1F), 0.001F, 1, true);
    assert_false(obj_is_watertight());
}

TEST(the_check_gives_up_on_many_long_diagonal_rods) {
    for (int count = 1; count <= 300; count *= 300) {
        for (int rod = 0; rod < count; rod++) {
            vec3s corners[8];
            for (int i = 0; i < 8; i++) {
                corners[i] = bounds_corner((Bounds){VEC3(0, 0, 0), VEC3(0.1F, 0.1F, 1)}, i);
                corners[i].x += corners[i].z + (float)rod / 3000;
                corners[i].y += corners[i].z;
            }
            add_faces(corners, 6, false);
        }
        assert_int_equal(obj_is_watertight(), count == 1);
    }
}

// The mesh is a wedge whose top passes through its bottom near one end. Its volume is still
// positive.
TEST(an_inverted_lobe_is_not_watertight) {
    vec3s corners[8];
    for (int i = 0; i < 8; i++) {
        corners[i] = bounds_corner((Bounds){VEC3(0, 0, 0), VEC3(1, 1, 1)}, i);
    }
    corners[3].y = corners[7].y = -0.4F;
    add_faces(corners, 6, false);
    assert_false(obj_is_watertight());
}

TEST(a_mesh_whose_size_overflows_is_not_watertight) {
    add_cube(VEC3(0, 0, 0), 1, 6, false);
    Mesh mesh = *open_obj(NULL)->scene->drawables.items[0].mesh;
    mesh.bounds = (Bounds){glms_vec3_fill(-3e38F), glms_vec3_fill(3e38F)};
    bool is_watertight = true;
    assert_true(mesh_check_watertight(&mesh, &is_watertight));
    assert_false(is_watertight);
}

TEST(backface_culling_does_not_change_a_watertight_mesh) {
    add_cube(VEC3(0, 0, 0), 1, 6, false);
    add_cube(VEC3(0.4F, 1.2F, 0.3F), 0.5F, 6, false);
    LoadedScene *loaded = open_obj(NULL);
    const Image *culled = draw_at(loaded, 0);
    assert_true(loaded->frame.batches.items[loaded->frame.camera.first_batch].backfaces_hidden);
    for (size_t i = 0; i < loaded->frame.batches.count; i++) {
        loaded->frame.batches.items[i].backfaces_hidden = false;
    }
    render_drop_caches();
    assert_int_equal(count_different(culled, draw_built(loaded), 0), 0);
}

TEST(back_faces_are_visible_from_inside_a_watertight_mesh) {
    add_cube(VEC3(0, 0, 0), 1, 6, false);
    LoadedScene *loaded = open_obj("camera.position=[0.5,0.5,0.9]\nlights=[]");
    assert_linear(draw_at(loaded, 0), 45, 30, 0.2, 0.2, 0.2);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(closed_outward_components_are_watertight_despite_seams),
        cmocka_unit_test(round_shapes_are_watertight_and_a_plane_is_not),
        cmocka_unit_test(holes_and_inverted_components_are_not_watertight),
        cmocka_unit_test(a_small_double_sided_quad_is_not_watertight),
        cmocka_unit_test(the_check_gives_up_on_many_long_diagonal_rods),
        cmocka_unit_test(an_inverted_lobe_is_not_watertight),
        cmocka_unit_test(a_mesh_whose_size_overflows_is_not_watertight),
        cmocka_unit_test(backface_culling_does_not_change_a_watertight_mesh),
        cmocka_unit_test(back_faces_are_visible_from_inside_a_watertight_mesh),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
