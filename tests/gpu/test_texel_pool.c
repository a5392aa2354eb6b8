// Maps that are pooled must look like maps with samplers of their own, which llvmpipe has 32 of.
#include "support/floor.h"
#include "support/gltf_sample.h"

enum { PLENTY = 32 };

// Writes waves that wrap without a seam, and differ by `seed` and by channel.
static void write_waves_above(int least, const char *path, int width, int height, int seed) {
    uint8_t *pixels = malloc((size_t)width * (size_t)height * 4);
    assert_non_null(pixels);
    for (int i = 0; i < width * height * 4; i++) {
        const int row = i / 4 / width;
        const double u = 2 * M_PI * (i / 4 % width) / width;
        const double v = 2 * M_PI * row / height;
        const int phase = seed + 2 * (i % 4);
        pixels[i] =
            (uint8_t)(least + (250 - least) / 4.0 * (2 + sin(u + phase) + cos(v + 3 * phase)));
    }
    write_png(path, width, height, pixels);
    free(pixels);
}

static void write_waves(const char *path, int width, int height, int seed) {
    write_waves_above(50, path, width, height, seed);
}

static const Image *draw_with(int samplers, LoadedScene *loaded) {
    const int usual = shared_gl()->max_samplers;
    shared_gl()->max_samplers = samplers;
    const Image *image = draw_at(loaded, 0);
    shared_gl()->max_samplers = usual;
    return image;
}

// The samplers of a PBR surface with no shadows, apart from those of its maps.
static int basic_samplers(void) {
    return 1 + shared_gl()->tuning.buffer_texture_tables;
}

// With two samplers for three maps, all but the colour map are pooled.
static size_t pooling_changes(LoadedScene *loaded, int tolerance) {
    const Image *own = draw_with(PLENTY, loaded);
    return count_different(own, draw_with(basic_samplers() + 2, loaded), tolerance);
}

#define GLOWING                                                                                    \
    "materials.m={'color': 0, 'roughness': 1, 'texture': 'a.png', 'occlusion_map': 'a.png',"       \
    " 'emissive_map': {'file': 'a.png', %s}}\nambient=0.01\n"
#define SLANTED "camera={'position': [0.3, 0.7, 2], 'target': [0, 0, 0.5]}\nimage.size=[96, 64]\n"

TEST(wraps_filters_and_transforms_are_kept) {
    write_waves("a.png", 13, 7, 0);
    const char *const wraps[] = {"repeat", "clamp", "mirror"};
    for (size_t i = 0; i < 2 * COUNT_OF(wraps); i++) {
        const char *map =
            text("'wrap': '%s', 'filter': '%s', 'scale': [2.5, -3.3], 'offset': [-0.71, 2.13]",
                 wraps[i / 2], i % 2 ? "nearest" : "linear");
        REQUIRE(pooling_changes(open_scene(FLOOR_SCENE, text(GLOWING, map)), 1) == 0, "%s", map);
    }
}

TEST(mipmaps_are_chosen_and_blended) {
    write_waves("a.png", 50, 22, 1);
    const char *const maps[] = {"'scale': 3", "'scale': [11, 5]", "'scale': 100"};
    for (size_t i = 0; i < COUNT_OF(maps); i++) {
        const size_t changes = pooling_changes(open_scene(FLOOR_SCENE, text(GLOWING, maps[i])), 2);
        REQUIRE(changes == 0, "%s: %zu", maps[i], changes);
    }
    assert_int_equal(
        pooling_changes(open_scene(FLOOR_SCENE, text(GLOWING SLANTED, "'scale': 2")), 2), 0);
}

// Drivers filter anisotropically in ways of their own, so the pixels are calculated.
TEST(anisotropic_filtering_blurs_only_along_the_footprint) {
    uint8_t stripes[4][41][4];
    for (int i = 0; i < 4 * 41; i++) {
        memset(stripes[i / 41][i % 41], i % 41 % 2 && i / 41 % 2 ? 255 : 0, 3);
        stripes[i / 41][i % 41][3] = 255;
    }
    write_png("a.png", 41, 4, stripes[0][0]);
    // A pixel covers one column and all four rows.
    const Image *image =
        draw_with(basic_samplers() + 2,
                  open_scene(FLOOR_SCENE, text(GLOWING "ambient=1e-6",
                                               "'scale': [1, 41], 'filter': 'anisotropic'")));
    for (int x = 0; x < 41; x++) {
        assert_grey(image, x, 20, x % 2 * 0.5);
    }
}

TEST(gltf_samplers_second_uvs_and_packed_channels_are_kept) {
    write_waves("a.png", 9, 5, 2);
    write_waves("b.png", 101, 67, 3);
    write_waves("c.png", 7, 3, 4);
    sample_begin_square();
    FLOATS("VEC2", 2, 2, -1, 2, -1, -1, 2, -1);
    sample_write(
        "m.glb",
        "'nodes': [{'mesh': 0}], 'meshes': [{'primitives': [{'attributes': {" SQUARE_ATTRIBUTES
        ", 'TEXCOORD_1': 4}, 'indices': 3, 'material': 0}]}],"
        "'materials': [{'pbrMetallicRoughness': {'baseColorTexture': {'index': 0},"
        "  'metallicRoughnessTexture': {'index': 1, 'texCoord': 1}}, 'occlusionTexture': {'index': "
        "2,"
        "  'extensions': {'KHR_texture_transform': {'rotation': 0.4, 'scale': [2, 3]}}}}],"
        "'textures': [{'source': 0}, {'source': 1, 'sampler': 0}, {'source': 2, 'sampler': 1}],"
        "'images': [{'uri': 'a.png'}, {'uri': 'b.png'}, {'uri': 'c.png'}],"
        "'samplers': [{'wrapS': 33071, 'minFilter': 9729}, {'wrapT': 33648}]");
    LoadedScene *loaded = open_scene(sample_scene("m.glb", ""),
                                     "ambient=0.6\nlights.0={'type': 'directional', 'direction': "
                                     "[0.3, 0, -1], 'intensity': 0.3, 'shadows': false}");
    const Material *material = &loaded->scene->materials.items[0].material;
    assert_int_equal(material->maps[MAP_METALLIC_ROUGHNESS].texture->packed, READS_GREEN_BLUE);
    assert_int_equal(material->maps[MAP_OCCLUSION].texture->packed, READS_RED);
    assert_int_equal(pooling_changes(loaded, 2), 0);
}

// Everything that takes a sampler: cascades, a spot's shadows, an environment and ambient
// occlusion. The maps are not interpolated, because llvmpipe rounds what it interpolates to 8 bits,
// which moves sharp highlights.
static LoadedScene *open_busy_scene(const char *keys, unsigned slots) {
#define MAP_KEY(NAME, name, key, ...) key,
    static const char *const map_keys[] = {MATERIAL_MAPS(MAP_KEY)};
    Buffer material = {0};
    for (int slot = 0; slot < MAP_COUNT; slot++) {
        if (slots >> slot & 1) {
            // Near mid-grey an anisotropy map has no direction, and rounding would choose one.
            write_waves_above(slot == MAP_ANISOTROPY ? 140 : 50, text("%d.png", slot), 5 + slot,
                              30 - slot, slot);
            buffer_printf(&material,
                          ", '%s': {'file': '%d.png', 'offset': [0.%d, 0], 'filter': 'nearest'}",
                          map_keys[slot], slot, slot);
        }
    }
    write_waves("sky.png", 16, 8, 0);
    LoadedScene *loaded = open_scene(
        text("{'image': {'size': [96, 64], 'antialias': 'none'}, 'environment': {'map': 'sky.png', "
             "'intensity': 0.5},"
             " 'ambient_occlusion': true, 'camera': {'position': [0, 1.2, 2.6], 'target': [0, 0.6, "
             "0]},"
             " 'lights': [{'type': 'directional', 'direction': [-1, -1, -0.5], 'intensity': 0.4},"
             "            {'type': 'spot', 'position': [-2, 4, 2], 'target': [0, 0, 0], "
             "'intensity': 6}],"
             " 'objects': [{'shape': 'box', 'size': [400, 1, 400], 'position': [0, -0.5, 0]},"
             "   {'shape': 'box', 'size': 50, 'position': [0, 0, -150]},"
             "   {'shape': 'sphere', 'radius': 0.8, 'position': [0, 0.8, 0], 'material':"
             "    {'emissive': 0.1, 'normal_strength': 0.3, %s%s}}]}",
             keys, buffer_text(&material)),
        NULL);
    buffer_free(&material);
    assert_true(frame_at(loaded, 0)->page_table_height > 0 && loaded->frame.atlas_width > 0);
    return loaded;
}

#define SEPARATE (1U << MAP_METALLIC | 1U << MAP_ROUGHNESS)
#define LOBES                                                                                      \
    "'metallic': 0.3, 'sheen_color': 0.3, 'thickness': 0.01, 'diffuse_transmission': 0.3, "        \
    "'clearcoat_normal_strength': 0.3"

TEST(a_material_may_have_every_map) {
    assert_int_equal(shared_gl()->max_samplers, 16);
    const unsigned all = (1U << MAP_COUNT) - 1;
    const unsigned sets[] = {all & ~(1U << MAP_GLOSSINESS | 1U << MAP_SPECULAR), all & ~SEPARATE};
    for (size_t i = 0; i < COUNT_OF(sets); i++) {
        LoadedScene *loaded =
            open_busy_scene(LOBES ", 'transmission': 0.3, 'specular': 0.2", sets[i]);
        const Image *own = draw_with(PLENTY, loaded);
        assert_int_equal(count_different(own, draw_at(loaded, 0), 2), 0);
    }
}

TEST(a_material_without_extensions_is_never_pooled) {
    LoadedScene *loaded = open_busy_scene(
        "'alpha_mode': 'mask'", (1U << MAP_TRANSMISSION) - 1 - (1U << MAP_METALLIC_ROUGHNESS));
    const Image *own = draw_with(PLENTY, loaded);
    assert_int_equal(count_different(own, draw_at(loaded, 0), 0), 0);
}

static void assert_not_drawn(LoadedScene *loaded, int *limit, int value, const char *message) {
    const int usual = *limit;
    uint8_t pixels[41 * 41 * 4];
    Error error;
    *limit = value;
    const bool drawn = renderer_draw(shared_renderer(), frame_at(loaded, 0), &(TexelHandoff){0},
                                     &(OutputBuffers){{[GNOMON_OUTPUT_COLOR] = pixels}}, &error);
    *limit = usual;
    assert_false(drawn);
    assert_contains(error.message, message);
}

TEST(a_shader_with_too_many_samplers_is_refused) {
    write_waves("a.png", 2, 2, 0);
    assert_not_drawn(
        open_scene(FLOOR_SCENE, "ambient=1\nmaterials.m={'texture': 'a.png', 'clearcoat': 1}"),
        &shared_gl()->max_samplers, 1, "samplers, and the limit is 1");
}

TEST(a_small_device_drops_large_levels_or_refuses_the_pool) {
    const int usual = shared_gl()->max_size;
    write_waves("a.png", 100, 30, 5);
    shared_gl()->max_size = 64;
    const size_t changes =
        pooling_changes(open_scene(FLOOR_SCENE, text(GLOWING, "'scale': 0.5")), 1);
    write_waves("a.png", 64, 64, 5);
    assert_not_drawn(open_scene(FLOOR_SCENE, text(GLOWING, "'scale': 1")),
                     &shared_gl()->max_samplers, basic_samplers() + 2,
                     "the maps of material \"m\" are too many and too large");
    shared_gl()->max_size = usual;
    assert_int_equal(changes, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(wraps_filters_and_transforms_are_kept),
        cmocka_unit_test(mipmaps_are_chosen_and_blended),
        cmocka_unit_test(anisotropic_filtering_blurs_only_along_the_footprint),
        cmocka_unit_test(gltf_samplers_second_uvs_and_packed_channels_are_kept),
        cmocka_unit_test(a_material_may_have_every_map),
        cmocka_unit_test(a_material_without_extensions_is_never_pooled),
        cmocka_unit_test(a_shader_with_too_many_samplers_is_refused),
        cmocka_unit_test(a_small_device_drops_large_levels_or_refuses_the_pool),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
