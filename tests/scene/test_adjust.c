// "adjust" changes some keys of a model's own materials, and keeps the others.
#include "support/gltf_sample.h"
#include "support/library.h"

// Two squares side by side. Both glow, so their pixels do not depend on lights. The left one has a
// map with a white and a black texel.
static int set_up(void **state) {
    const int failed = scratch_enter(state);
    write_png("own.png", 2, 1, (uint8_t[]){255, 255, 255, 255, 0, 0, 0, 255});
    write_png("green.png", 1, 1, (uint8_t[]){0, 255, 0, 255});
    write_text("m.mtl", "newmtl Material.001\nKd 0.5 0.25 1\nKs 0.1 0.2 0.3\nKe 1 1 1\n"
                        "map_Kd -s 3 3 own.png\nmap_Ke own.png\n"
                        "newmtl Material\nKd 0 0 1\nKa 0 0 0.5\nKe 0 0 0.5\n");
    write_text("m.obj", "mtllib m.mtl\nv -1 -1 0\nv 0 -1 0\nv 0 1 0\nv -1 1 0\nv 1 -1 0\nv 1 1 0\n"
                        "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n"
                        "g left\nusemtl Material.001\nf 1/1 2/2 3/3 4/4\n"
                        "g right\nusemtl Material\nf 2/1 5/2 6/3 3/4\n");
    return failed;
}

#define ADJUST "objects.0.adjust."
#define NEAREST ADJUST "*.emissive_map.filter=nearest\n"

static LoadedScene *open_model(const char *overrides) {
    return open_scene(sample_scene("m.obj", ""), overrides);
}

static Material material_at(LoadedScene *loaded, double time, size_t draw) {
    const Frame *frame = frame_at(loaded, time);
    return frame->materials.items[frame->state.draws.items[draw].material].material;
}

TEST(one_key_changes_and_the_rest_stays) {
    const Material own = material_at(open_model(NULL), 0, 0);
    const Material now = material_at(open_model(ADJUST "*.shininess=7"), 0, 0);
    Surface expected = own.surface;
    expected.shininess = 7;
    assert_memory_equal(&now.surface, &expected, sizeof expected);
    assert_string_equal(now.name, "Material.001");
    assert_contains(now.maps[MAP_COLOR].texture->request.path, "own.png");
    assert_near(now.maps[MAP_COLOR].sampling.scale.x, 3, 0);

    const Image *image = draw_at(open_model(NEAREST ADJUST "*.emissive=[0.5, 0.25, 0]"), 0);
    assert_linear(image, 9, 20, 0.5, 0.25, 0);
    assert_linear(image, 10, 20, 0, 0, 0);
    assert_linear(image, 30, 20, 0.5, 0.25, 0);
}

TEST(patterns_select_and_all_matching_entries_apply_in_order) {
    LoadedScene *loaded = open_model(ADJUST "*={'shininess': 5, 'specular': 1}\n" ADJUST
                                            "Material.shininess=6\n" ADJUST
                                            "Material.001.opacity=0.5\n" ADJUST "1.color=0.3");
    const Surface left = material_at(loaded, 0, 0).surface;
    const Surface right = material_at(loaded, 0, 1).surface;
    assert_true(left.shininess == 5 && left.opacity == 0.5F && left.specular.x == 1);
    assert_true(right.shininess == 6 && right.opacity == 1 && right.specular.x == 1);
    assert_vec3_near(right.ambient, 0.3, 0.3, 0.3, 1e-6);
    assert_vec3_near(left.color, 0.5, 0.25, 1, 1e-6);
}

TEST(replacements_still_replace_and_other_users_of_the_model_are_untouched) {
    LoadedScene *loaded =
        open_model("objects.0.parts={'left': {'color': 0.1}}\n" ADJUST "*.shininess=5\n"
                   "objects.1={'model': 'm.obj'}");
    const Material left = material_at(loaded, 0, 0);
    assert_null(left.maps[MAP_COLOR].texture);
    assert_true(left.surface.color.x == 0.1F && left.surface.shininess == 5);
    assert_true(material_at(loaded, 0, 2).surface.shininess != 5);
}

TEST(maps_are_added_replaced_tiled_and_removed) {
    const Image *image = draw_at(open_model(ADJUST "*.emissive_map=green.png"), 0);
    assert_linear(image, 15, 20, 0, 1, 0);
    assert_linear(image, 30, 20, 0, 1, 0);
    const Material left =
        material_at(open_model(ADJUST "left={'texture': 'green.png', 'tiling': 2}"), 0, 0);
    assert_vec3_near(left.surface.color, 0.5, 0.25, 1, 1e-6);
    assert_near(left.maps[MAP_COLOR].sampling.scale.x, 6, 0);
    assert_near(left.maps[MAP_EMISSIVE].sampling.scale.x, 2, 0);
    image = draw_at(open_model(ADJUST "*.emissive_map=false"), 0);
    assert_linear(image, 5, 20, 0, 0, 0);
    assert_linear(image, 30, 20, 0, 0, 0.5);
}

TEST(keyframes_work_on_keys_and_maps_under_later_entries) {
    LoadedScene *loaded =
        open_model(ADJUST "*={'emissive': {'keys': [[0, 0], [2, 1]]}, 'tiling': 2}\n" ADJUST
                          "left.texture.offset={'keys': [[0, [0, 0]], [2, [1, 0]]]}\n" ADJUST
                          "?*.shininess=3");
    assert_near(loaded->scene->duration, 2, 0);
    assert_linear(draw_at(loaded, 0.5), 30, 20, 0.25, 0.25, 0.25);
    const Material left = material_at(loaded, 1, 0);
    assert_true(left.surface.emissive.x == 0.5F && left.surface.shininess == 3);
    assert_near(left.maps[MAP_COLOR].sampling.offset.x, 0.5, 0);
    assert_near(left.maps[MAP_COLOR].sampling.scale.x, 6, 0);
}

TEST(given_keys_show_whatever_mode_the_file_chose) {
    assert_int_equal(material_at(open_model(ADJUST "*.metallic=1"), 0, 0).surface.shading,
                     SHADING_PBR);
    sample_begin_square();
    sample_write(
        "m.glb",
        "'extensions': {'KHR_materials_variants': {'variants': [{'name': 'v'}]}},"
        "'materials': [{}, {'name': 'lamp', 'alphaMode': 'OPAQUE', 'emissiveFactor': [1, 0, 0]}],"
        "'meshes': [{'primitives': [{" SQUARE ", 'material': 0, 'extensions':"
        " {'KHR_materials_variants': {'mappings': [{'material': 1, 'variants': [0]}]}}}]}],"
        "'nodes': [{'mesh': 0}], 'scenes': [{'nodes': [0]}]");
    LoadedScene *loaded =
        open_scene(sample_scene("m.glb", ""), "objects.0.variant=v\n" ADJUST "lamp.opacity=0.25");
    assert_linear(draw_at(loaded, 0), 10, 20, 0.25, 0, 0);
}

TEST(mistakes_are_named) {
    const char *cases[][2] = {
        {ADJUST "lfet.color=1", "matches \"lfet\"; did you mean \"left\"?"},
        {ADJUST "*.roughnes=1", "did you mean \"roughness\"?"},
        {ADJUST "*.roughness=2", "adjust.*.roughness"},
        {ADJUST "roughness=1", "say which materials"},
        {ADJUST "*.texture=gone.png", "gone.png"},
        {ADJUST "*.opacity_map.channel=red", "give \"file\" too"},
        {ADJUST "*.color=1\nobjects.0.material.texture.scale=2", "needs \"file\""},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_refused(sample_scene("m.obj", ""), cases[i][0], cases[i][1]);
    }
}

TEST(a_loaded_scene_can_be_adjusted_and_restored) {
    gnomon_renderer *renderer = library_renderer();
    gnomon_scene *scene = library_load(sample_scene("m.obj", ""), NULL);
    const Image *own = library_render(renderer, scene, 0);
    library_set(scene, ADJUST "Material.001.emissive_map", "green.png");
    assert_linear(library_render(renderer, scene, 0), 15, 20, 0, 1, 0);
    library_set(scene, ADJUST "Material.001", "null");
    assert_int_equal(count_different(library_render(renderer, scene, 0), own, 0), 0);
    gnomon_scene_destroy(scene);
    gnomon_renderer_destroy(renderer);
}

TEST(a_bare_model_is_adjusted_with_set) {
    json_object *info =
        parse_json(expect(0, "gnomon info m.obj --json --set 'objects.m.adjust.*.color=0.5'").out);
    assert_near(number_at(info, "/materials/1/color/0"), 0.5, 0);
    assert_string_equal(string_at(info, "/materials/1/name"), "Material");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(one_key_changes_and_the_rest_stays),
        cmocka_unit_test(patterns_select_and_all_matching_entries_apply_in_order),
        cmocka_unit_test(replacements_still_replace_and_other_users_of_the_model_are_untouched),
        cmocka_unit_test(maps_are_added_replaced_tiled_and_removed),
        cmocka_unit_test(keyframes_work_on_keys_and_maps_under_later_entries),
        cmocka_unit_test(given_keys_show_whatever_mode_the_file_chose),
        cmocka_unit_test(mistakes_are_named),
        cmocka_unit_test(a_loaded_scene_can_be_adjusted_and_restored),
        cmocka_unit_test(a_bare_model_is_adjusted_with_set),
    };
    return cmocka_run_group_tests(tests, set_up, render_leave);
}
