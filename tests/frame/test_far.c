// Models at map coordinates are drawn as they would be at the origin.
#include "api/scene.h"
#include "support/render.h"
#include "support/run.h"

#define IMAGE "'image': {'size': [96, 96], 'background': '#0000ff'}, "
#define FAR_AWAY VEC3(500000, 5400000, 0)
#define HOME VEC3(0, 0, 0)

// A 0.2 m square with a fin that shades it.
static void write_square(void) {
    write_text("m.obj", "v 0 0 0\nv .2 0 0\nv .2 .2 0\nv 0 .2 0\nv .1 .05 0\nv .1 .15 0\n"
                        "v .1 .1 .1\nf 1 2 3 4\nf 5 6 7\n");
}

// Loads a scene whose models have these origins, as if their files were georeferenced. The scene
// lasts until the next call.
static gnomon_scene *load_with_origins(const char *json, const vec3s *origins) {
    static gnomon_scene *scene;
    gnomon_scene_destroy(scene);
    scene = NULL;
    if (json) {
        gnomon_error error;
        write_text("s.json", json);
        scene = gnomon_scene_load(&(gnomon_scene_desc){.path = "s.json"}, &error);
        assert_ok(scene, error);
        for (size_t i = 0; i < api_scene_data(scene)->models.count; i++) {
            ((Model *)api_scene_data(scene)->models.items[i])->origin = origins[i];
        }
        assert_ok(gnomon_scene_set(scene, "description", "moved", &error), error);
    }
    return scene;
}

static const Image *draw_moment(gnomon_scene *scene, gnomon_moment moment) {
    Error error;
    assert_ok(api_scene_build_frame(scene, moment, &error), error);
    return draw_built(scene->loaded);
}

static void assert_alike(const Image *near, const Image *far) {
    size_t covered = 0;
    for (int i = 0; i < near->width * near->height; i++) {
        covered += near->pixels[(size_t)i * 4] > 0;
    }
    assert_true(covered > 300);
    assert_in_range(count_different(near, far, 2), 0, 4);
}

static void assert_same_picture(const char *near, const char *far, gnomon_moment moment) {
    write_square();
    const Image *expected = draw_moment(load_with_origins(near, &HOME), moment);
    assert_alike(expected, draw_moment(load_with_origins(far, &FAR_AWAY), moment));
}

TEST(a_far_model_is_framed_with_its_floor_and_on_a_turntable) {
    const char *scene = "{" IMAGE "'up': [0, 0, 1], 'floor': {}, 'objects': [{'model': 'm.obj'}]}";
    assert_same_picture(scene, scene, moment_at(0));
    assert_same_picture(scene, scene, (gnomon_moment){.turntable = true, .turntable_degrees = 50});
    const gnomon_scene_info info = gnomon_scene_get_info(load_with_origins(scene, &FAR_AWAY));
    assert_near(info.bounds_min[0], 500000, 0);
    assert_near(info.bounds_max[0], 500000.2, 0.02);
    assert_near(info.bounds_min[1], 5400000, 0);
}

// `x` and `y` are where the scene believes the model to be.
static const char *staged(int x, int y, const char *camera, const char *placement) {
    return text("{" IMAGE "'floor': {'height': %d}, 'camera': {%s, 'target': [%d, %d, 0]}, "
                "'lights': [{'type': 'point', 'position': [%d, %d, 1], 'orbit': {'speed': 40, "
                "'center': [%d, %d, 0]}}], 'effects': [{'type': 'fire', 'position': [%d, %d, 0], "
                "'height': 0.1, 'radius': 0.03}], 'objects': [{'model': 'm.obj', %s}]}",
                y, camera, x, y, x, y + 1, x, y, x, y, placement);
}

TEST(cameras_lights_and_effects_take_the_files_coordinates) {
    assert_same_picture(
        staged(0, 0, "'position': [0.25, 0.5, 0.4]", "'scale': 1"),
        staged(500000, 5400000, "'position': [500000.25, 5400000.5, 0.4]", "'scale': 1"),
        moment_at(1));
    assert_same_picture(
        staged(0, 0, "'path': {'points': [[0, 0, 0.5], [0, 1, 0.5]], 'duration': 3}", "'spin': 20"),
        staged(
            500000, 5400000,
            "'path': {'points': [[500000, 5400000, 0.5], [500000, 5400001, 0.5]], 'duration': 3}",
            "'spin': 20, 'pivot': [500000, 5400000, 0]"),
        moment_at(1));
}

TEST(a_scene_can_bring_a_far_model_back) {
    const char *camera = "'position': [0.2, 0.3, 0.4]";
    assert_same_picture(staged(0, 0, camera, "'scale': 1"),
                        staged(0, 0, camera, "'position': [-500000, -5400000, 0]"), moment_at(0));
}

TEST(a_camera_and_a_light_ride_on_a_far_model) {
#define RIDERS(position, target)                                                                   \
    "{" IMAGE "'camera': {'parent': 'm', 'position': " position ", 'target': " target "}, "        \
    "'lights': [{'type': 'point', 'parent': 'm', 'position': " position "}], "                     \
    "'objects': [{'name': 'm', 'model': 'm.obj', 'rotation': [10, 20, 30]}]}"
    assert_same_picture(RIDERS("[0, 0, 0.6]", "[0, 0, 0]"),
                        RIDERS("[500000, 5400000, 0.6]", "[500000, 5400000, 0]"), moment_at(0));
}

TEST(tiles_with_different_origins_meet) {
    write_text("a.obj", "v 31 0 0\nv 32 0 0\nv 32 1 0\nv 31 1 0\nf 1 2 3 4\n");
    write_text("b.obj", "v -32 0 0\nv -31 0 0\nv -31 1 0\nv -32 1 0\nf 1 2 3 4\n");
    const char *scene = "{" IMAGE "'objects': [{'rotation': [10, 20, 30], 'children': "
                        "[{'model': 'a.obj'}, {'model': 'b.obj', 'position': [%d, 0, 0]}]}]}";
    const Image *expected =
        draw_moment(load_with_origins(text(scene, 64), (vec3s[]){HOME, HOME}), moment_at(0));
    const vec3s origins[] = {FAR_AWAY, VEC3(500064, 5400000, 0)};
    assert_alike(expected, draw_moment(load_with_origins(text(scene, 0), origins), moment_at(0)));
}

// A triangle with sides of 0.25, twice, on nodes that are 0.3 apart.
static void write_gltf(const char *translation) {
    write_text(
        "m.gltf",
        text("{'asset': {'version': '2.0'}, 'scenes': [{'nodes': [0]}], 'nodes': [{'translation': "
             "%s, 'mesh': 0, 'children': [1]}, {'translation': [0.1, 0.3, 0], 'mesh': 0}], "
             "'meshes': [{'primitives': [{'attributes': {'POSITION': 0}}]}], 'accessors': "
             "[{'bufferView': 0, 'componentType': 5126, 'count': 3, 'type': 'VEC3'}], "
             "'bufferViews': [{'buffer': 0, 'byteLength': 36}], 'buffers': [{'byteLength': 36, "
             "'uri': 'data:application/octet-stream;base64,"
             "AAAAAAAAAAAAAAAAAACAPgAAAAAAAAAAAAAAAAAAgD4AAAAA'}]}",
             translation));
}

TEST(far_gltf_nodes_are_precise_and_reported_where_they_are) {
    const char *scene = "{" IMAGE "'floor': {}, 'objects': [{'model': 'm.gltf'}]}";
    write_gltf("[0, 0, 0]");
    const Image *expected = render(scene, NULL);
    assert_false(open_scene(scene, NULL)->scene->is_far);
    const char *eye = "/frames/0/transform_matrix/1/3";
    const double height = number_at(parse_json(expect(0, "gnomon cameras m.gltf").out), eye);

    write_gltf("[500000, 5400000, 0]");
    assert_alike(expected, render(scene, NULL));
    assert_contains(expect(0, "gnomon info m.gltf").out,
                    "[500000, 5400000, 0] to [500000.35, 5400000.55, 0]");
    assert_near(number_at(parse_json(expect(0, "gnomon cameras m.gltf").out), eye),
                5400000 + height, 1e-5);
}

static int leave(void **state) {
    load_with_origins(NULL, NULL);
    return render_leave(state);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_far_model_is_framed_with_its_floor_and_on_a_turntable),
        cmocka_unit_test(cameras_lights_and_effects_take_the_files_coordinates),
        cmocka_unit_test(a_scene_can_bring_a_far_model_back),
        cmocka_unit_test(a_camera_and_a_light_ride_on_a_far_model),
        cmocka_unit_test(tiles_with_different_origins_meet),
        cmocka_unit_test(far_gltf_nodes_are_precise_and_reported_where_they_are),
    };
    return cmocka_run_group_tests(tests, scratch_enter, leave);
}
