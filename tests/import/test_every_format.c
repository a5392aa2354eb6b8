// What holds for models of any format: faces back to back, and maps that are repeated or missing.
#include "support/render.h"

static const char scene[] =
    "{'image': {'size': [64, 64], 'background': 0}, 'lights': [], 'ambient': 1,"
    " 'camera': {'position': [0, 0, 5], 'target': [0, 0, 0], 'fov': 12}, 'objects': [{'model': "
    "'m.obj'}]}";

// A wall that fills the picture, and is not parallel to any axis.
#define WALL "mtllib m.mtl\nv -7.1 -7 -0.71\nv 7.3 -7 0.73\nv 7.3 7.7 0.73\nv -7.1 7.7 -0.71\n"
#define RED_AND_GREEN "newmtl red\nKd 1 0 0\nnewmtl green\nKd 0 1 0\n"

static void assert_all(const Image *image, double r, double g, double b) {
    for (int at = 0; at < image->width * image->height; at++) {
        assert_linear(image, at % image->width, at / image->width, r, g, b);
    }
}

TEST(of_two_faces_back_to_back_the_one_that_faces_the_camera_wins) {
    const char *walls[] = {
        WALL "usemtl red\nf 1 2 3 4\nusemtl green\nf 4 3 2 1\n",
        WALL "usemtl green\nf 3 2 1 4\nusemtl red\nf 1 2 3 4\n",
        // The back has vertices of its own, and the part has an ordinary face too.
        WALL "usemtl red\nf 1 2 3 4\nusemtl green\nv -7.1 -7 -0.71\nv 7.3 -7 0.73\nv 7.3 7.7 "
             "0.73\nv -7.1 7.7 -0.71\nf 8 7 6 5\nv 0 9 0\nf 3 4 9\n",
    };
    const char *views[] = {"", "image.antialias=none\ncamera.position=[3,1.3,4]",
                           "camera.fov=null\ncamera.ortho_height=1\ncamera.position=[-2,1,5]",
                           "camera.position=[30,20,400]\ncamera.fov=0.3"};
    write_text("m.mtl", RED_AND_GREEN);
    for (size_t i = 0; i < COUNT_OF(walls) * COUNT_OF(views); i++) {
        write_text("m.obj", walls[i / COUNT_OF(views)]);
        assert_all(render(scene, views[i % COUNT_OF(views)]), 1, 0, 0);
        assert_all(
            render(scene, text("objects.0.rotation=[0,180,0]\n%s", views[i % COUNT_OF(views)])), 0,
            1, 0);
    }
    assert_all(render(scene, "objects.0.scale=[-1,1,1]"), 1, 0, 0);
}

TEST(twins_may_differ_in_vertex_colours_within_one_part) {
    write_text("m.obj", "v -9 -9 0 1 0 0\nv 9 -9 0 1 0 0\nv 0 9 0 1 0 0\nv -9 -9 0 0 0 1\nv 9 -9 0 "
                        "0 0 1\nv 0 9 0 0 0 1\nf 1 2 3\nf 6 5 4\n");
    assert_all(render(scene, NULL), 1, 0, 0);
    assert_all(render(scene, "camera.position=[0,0,-5]"), 0, 0, 1);
}

TEST(a_face_without_a_twin_is_still_seen_from_behind) {
    write_text("m.mtl", RED_AND_GREEN);
    write_text(
        "m.obj", WALL
        "usemtl red\nf 1 2 3 4\nusemtl green\nf 4 3 2 1\nv -9 -9 2\nv 0 9 2\nv 9 -9 2\nf 5 6 7\n");
    assert_all(render(scene, NULL), 0, 1, 0);
}

TEST(a_doubled_pane_of_glass_is_blended_once) {
    write_text("m.mtl", "newmtl red\nKd 1 0 0\nd 0.5\nnewmtl green\nKd 0 1 0\nd 0.5\n");
    write_text("m.obj", WALL "usemtl red\nf 1 2 3 4\nusemtl green\nf 4 3 2 1\n");
    assert_all(render(scene, NULL), 0.5, 0, 0);
    assert_all(render(scene, "camera.position=[0,0,-5]"), 0, 0.5, 0);
}

#define MAPPED_WALL WALL "usemtl a\nvt 0 0\nf 1/1 2/1 3/1 4/1\n"

TEST(a_colour_map_that_is_also_the_opacity_map_means_its_alpha) {
    write_text("m.obj", MAPPED_WALL);
    write_text("m.mtl", "newmtl a\nKd 1 1 1\nmap_Kd t.png\nmap_d t.png\n");
    write_png("t.png", 1, 1, (uint8_t[]){255, 0, 0, 255});
    assert_all(render(scene, NULL), 1, 0, 0);
    write_png("t.png", 1, 1, (uint8_t[]){255, 0, 0, 51});
    assert_all(render(scene, NULL), 0.2, 0, 0);
    // A channel that is asked for is still used.
    write_png("t.png", 1, 1, (uint8_t[]){255, 0, 0, 255});
    write_text("m.mtl", "newmtl a\nKd 1 1 1\nmap_Kd t.png\nmap_d -imfchan g t.png\n");
    assert_all(render(scene, NULL), 0, 0, 0);
}

TEST(an_emissive_map_that_cannot_be_used_gives_no_glow) {
    write_text("m.obj", MAPPED_WALL);
    write_text("m.mtl", "newmtl a\nKd 1 0 0\nKe 1 1 1\nmap_Ke e.png\n");
    assert_all(render(scene, NULL), 1, 0, 0);
    write_png("e.png", 1, 1, (uint8_t[]){0, 0, 255, 255});
    assert_all(render(scene, NULL), 1, 0, 1);
    write_text("m.obj", WALL "usemtl a\nf 1 2 3 4\n");
    assert_all(render(scene, NULL), 1, 0, 0);
}

TEST(separate_metallic_and_roughness_maps_equal_their_factors) {
    write_png("metallic.png", 1, 1, (uint8_t[]){204, 204, 204, 255});
    write_png("roughness.png", 1, 1, (uint8_t[]){102, 102, 102, 255});
    const char *ball = "{'image': {'size': [32, 32]}, 'objects': [{'shape': 'sphere'}]}";
    const Image *mapped = render(
        ball, "objects.0.material={'metallic_map':'metallic.png','roughness_map':'roughness.png'}");
    assert_int_equal(
        count_different(mapped, render(ball, "objects.0.material={'metallic':0.8,'roughness':0.4}"),
                        1),
        0);
    assert_true(count_different(mapped,
                                render(ball, "objects.0.material={'metallic':0.4,'roughness':0.8}"),
                                8) > 100);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(of_two_faces_back_to_back_the_one_that_faces_the_camera_wins),
        cmocka_unit_test(twins_may_differ_in_vertex_colours_within_one_part),
        cmocka_unit_test(a_face_without_a_twin_is_still_seen_from_behind),
        cmocka_unit_test(a_doubled_pane_of_glass_is_blended_once),
        cmocka_unit_test(a_colour_map_that_is_also_the_opacity_map_means_its_alpha),
        cmocka_unit_test(an_emissive_map_that_cannot_be_used_gives_no_glow),
        cmocka_unit_test(separate_metallic_and_roughness_maps_equal_their_factors),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
