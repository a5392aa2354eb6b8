// glTF's materials, textures and variants.
#include "base/files/file.h"
#include "scene/build/load.h"
#include "support/gltf_sample.h"

#include <webp/encode.h>

#define UNLIT "'extensions': {'KHR_materials_unlit': {}}"
#define ONE_NODE ", 'nodes': [{'mesh': 0}]"
#define TEXTURE "'textures': [{'source': 0}], 'images': [{'uri': 't.png'}]"

// Red and green above blue and white.
static const uint8_t QUARTERS[] = {255, 0, 0,   255, 0,   255, 0,   255,
                                   0,   0, 255, 255, 255, 255, 255, 255};

static LoadedScene *open_material(const char *material, const char *more) {
    return sample_open(text("'meshes': [{'primitives': [{" SQUARE
                            ", 'material': 0}]}], 'materials': [{%s}], %s" ONE_NODE,
                            material, more),
                       "");
}

static const Material *material_of(const LoadedScene *loaded) {
    return &loaded->scene->materials.items[0].material;
}

// The first letters of the colours of the picture's quarters, row by row.
static const char *quarters_of(LoadedScene *loaded) {
    static char letters[5];
    const Image *image = draw_at(loaded, 0);
    for (int i = 0; i < 4; i++) {
        const uint8_t *p = image_pixel(image, 10 + i % 2 * 20, 10 + i / 2 * 20);
        letters[i] = "krgybmcw"[(p[0] > 128) + 2 * (p[1] > 128) + 4 * (p[2] > 128)];
    }
    return letters;
}

static const char *mapped(const char *info, const char *sampler) {
    return quarters_of(open_material(
        text(UNLIT ", 'pbrMetallicRoughness': {'baseColorTexture': {'index': 0, %s}}", info),
        text("'textures': [{'source': 0, 'sampler': 0}], 'images': [{'uri': 't.png'}], 'samplers': "
             "[{%s}]",
             sampler)));
}

TEST(factors_and_defaults_follow_the_specification) {
    sample_begin_square();
    const Surface *plain = &material_of(sample_open(TRIANGLE_MESH ONE_NODE, ""))->surface;
    assert_int_equal(plain->shading, SHADING_PBR);
    assert_vec3_near(plain->color, 1, 1, 1, 0);
    assert_true(plain->metallic == 1 && plain->roughness == 1 && !plain->double_sided);
    assert_int_equal(plain->alpha_mode, ALPHA_OPAQUE);

    write_png("t.png", 2, 2, QUARTERS);
    const Material *material = material_of(open_material(
        "'pbrMetallicRoughness': {'baseColorFactor': [0.5, 0.25, 1, 0.75], 'metallicFactor': 0.25,"
        " 'roughnessFactor': 0.5, 'metallicRoughnessTexture': {'index': 0}}, 'doubleSided': true,"
        "'occlusionTexture': {'index': 0, 'strength': 0.5}, 'normalTexture': {'index': 0, 'scale': "
        "2},"
        "'alphaMode': 'MASK', 'alphaCutoff': 0.25, 'emissiveFactor': [1, 0.5, 0],"
        "'extensions': {'KHR_materials_emissive_strength': {'emissiveStrength': 4}}",
        TEXTURE));
    const Surface *surface = &material->surface;
    assert_vec3_near(surface->color, 0.5, 0.25, 1, 0);
    assert_vec3_near(surface->emissive, 4, 2, 0, 0);
    assert_true(surface->metallic == 0.25 && surface->roughness == 0.5 && surface->double_sided);
    assert_true(surface->occlusion_strength == 0.5 && surface->normal_strength == 2);
    assert_true(surface->alpha_mode == ALPHA_MASK && surface->alpha_cutoff == 0.25 &&
                surface->opacity == 0.75);
    const Texture *data = material_texture(material, MAP_OCCLUSION);
    assert_ptr_equal(data, material_texture(material, MAP_METALLIC_ROUGHNESS));
    assert_memory_equal(data->levels[0].pixels, QUARTERS, sizeof QUARTERS);
    assert_bytes(&data->levels[1], 0, 0, 128, 128, 128, 255, 1); // not averaged as sRGB
    // An MTL file would treat this image as a height map, but glTF must keep it as a normal map.
    assert_memory_equal(material_texture(material, MAP_NORMAL)->levels[0].pixels, QUARTERS,
                        sizeof QUARTERS);
}

TEST(texture_transforms_and_samplers_apply) {
    sample_begin_square();
    write_png("t.png", 2, 2, QUARTERS);
#define TRANSFORM(members) "'extensions': {'KHR_texture_transform': {" members "}}"
    assert_string_equal(mapped("'texCoord': 0", ""), "rgbw");
    assert_string_equal(mapped(TRANSFORM("'scale': [1, 0.5]"), "'magFilter': 9728"), "rgrg");
    assert_string_equal(mapped(TRANSFORM("'offset': [0, 1], 'scale': [1, -1]"), ""), "bwrg");
    // A 90-degree rotation maps (u, v) to (v, -u).
    assert_string_equal(mapped(TRANSFORM("'rotation': 1.5707963"), ""), "brwg");
    assert_string_equal(
        mapped(TRANSFORM("'rotation': 1.5707963, 'scale': [1, 0.5], 'offset': [0.5, 1]"),
               "'magFilter': 9728"),
        "wgwg");
    assert_string_equal(mapped(TRANSFORM("'offset': [1, 1]"), "'wrapS': 33071"), "ggww");
    assert_string_equal(mapped(TRANSFORM("'offset': [1, 1]"), "'wrapT': 33648"), "bwrg");
}

TEST(a_map_may_use_the_second_uvs) {
    sample_begin_square();
    FLOATS("VEC2", 1, 1, 0, 1, 0, 0, 1, 0);
    write_png("t.png", 2, 2, QUARTERS);
    LoadedScene *loaded =
        sample_open("'meshes': [{'primitives': [{'attributes': {" SQUARE_ATTRIBUTES
                    ", 'TEXCOORD_1': 4}, 'indices': 3, 'material': 0}]}],"
                    "'materials': [{" UNLIT
                    ", 'pbrMetallicRoughness': {'baseColorTexture': {'index': 0, " TRANSFORM(
                        "'texCoord': 1") "}}}], " TEXTURE ONE_NODE,
                    "");
    assert_string_equal(quarters_of(loaded), "grwb");
}

TEST(alpha_counts_only_in_the_modes_that_use_it) {
    sample_begin_square();
    write_png("t.png", 2, 1, (const uint8_t[]){255, 0, 0, 0, 0, 255, 0, 255});
#define ALPHA(mode)                                                                                \
    UNLIT ", 'alphaMode': '" mode "', 'pbrMetallicRoughness': {'baseColorFactor': [1, 1, 1, "      \
          "0.6], 'baseColorTexture': {'index': 0}}"
    const char *nearest = "'textures': [{'source': 0, 'sampler': 0}], 'images': [{'uri': "
                          "'t.png'}], 'samplers': [{'magFilter': 9728}]";
    LoadedScene *loaded = open_material(ALPHA("OPAQUE"), nearest);
    assert_bytes(&material_texture(material_of(loaded), MAP_COLOR)->levels[1], 0, 0, 188, 188, 0,
                 255, 1);
    assert_string_equal(quarters_of(loaded), "rgrg");
    const Image *image = draw_at(open_material(ALPHA("MASK"), nearest), 0);
    assert_linear(image, 10, 10, 0, 0, 0);
    assert_linear(image, 30, 10, 0, 1, 0);
    assert_linear(draw_at(open_material(ALPHA("BLEND"), nearest), 0), 30, 10, 0, 0.6, 0);
}

TEST(images_may_be_embedded_or_webp) {
    write_png("t.png", 2, 2, QUARTERS);
    Buffer png = {0};
    Error error;
    assert_ok(file_read("t.png", &png, &error), error);
    sample_begin_square();
    uint8_t *webp;
    const size_t size = WebPEncodeLosslessRGBA(QUARTERS, 2, 2, 8, &webp);
    const int view = sample_view(webp, size, "");
    WebPFree(webp);
    const char *material = UNLIT ", 'pbrMetallicRoughness': {'baseColorTexture': {'index': 0}}";
    LoadedScene *loaded =
        open_material(material, text("'textures': [{'source': 0}], 'images': [{'uri': '%s'}]",
                                     data_uri(png.data, png.size)));
    assert_string_equal(quarters_of(loaded), "rgbw");
    assert_null(loaded->scene->assets->textures.textures.items[0]->request.bytes);
    loaded = open_material(
        material,
        text("'textures': [{'source': 0, 'extensions': {'EXT_texture_webp': {'source': 1}}}],"
             "'images': [{'uri': 'absent.png'}, {'bufferView': %d}]",
             view));
    assert_string_equal(quarters_of(loaded), "rgbw");
    buffer_free(&png);
}

TEST(a_ktx2_image_is_used_with_or_without_a_fallback) {
    Buffer ktx2 = {0};
    Error error;
    assert_ok(file_read(project_path("tests/fuzz/samples/uastc_alpha.ktx2"), &ktx2, &error), error);
    // The sample becomes one block of one colour: mode 8, and then red 255 and alpha 255.
    ktx2.data[20] = ktx2.data[24] = 4;
    ktx2.data[88] = 16;
    memcpy(ktx2.data + (uint8_t)ktx2.data[80], (uint8_t[]){0xf7, 0x1f, 0, 0xe0, 0x1f}, 5);
    write_bytes("t.ktx2", ktx2.data, ktx2.size);
    sample_begin_square();
    const int view = sample_view(ktx2.data, ktx2.size, "");
    buffer_free(&ktx2);
    const char *material = UNLIT ", 'pbrMetallicRoughness': {'baseColorTexture': {'index': 0}}";
    LoadedScene *loaded = open_material(
        material,
        "'textures': [{'source': 0, 'extensions': {'KHR_texture_basisu': {'source': 1}}}],"
        "'images': [{'uri': 'absent.png'}, {'uri': 't.ktx2'}]");
    assert_string_equal(quarters_of(loaded), "rrrr");
    // An extension need not name an image.
    loaded = open_material(material,
                           "'textures': [{'source': 0, 'extensions': {'KHR_texture_basisu': {}}}],"
                           "'images': [{'uri': 't.ktx2'}]");
    assert_string_equal(quarters_of(loaded), "rrrr");
    loaded = open_material(
        material, text("'extensionsRequired': ['KHR_texture_basisu'],"
                       "'textures': [{'extensions': {'KHR_texture_basisu': {'source': 0}}}],"
                       "'images': [{'bufferView': %d, 'mimeType': 'image/ktx2'}]",
                       view));
    assert_string_equal(quarters_of(loaded), "rrrr");
    assert_int_equal(loaded->scene->warnings.lines.count, 0);
}

TEST(a_missing_image_warns_only_if_it_is_drawn) {
    sample_begin_square();
    const Strings *lines =
        &open_material("'normalTexture': {'index': 0}",
                       "'textures': [{'source': 0}], 'images': [{'uri': 'no%20such.png'}]")
             ->scene->warnings.lines;
    assert_int_equal(lines->count, 1);
    assert_contains(lines->items[0], "m.glb: images[0]: no such.png");
    Error error;
    assert_null(scene_load(&(SceneRequest){"m.glb", .strict = true}, &error));
    assert_contains(error.message, "no such.png");
    assert_int_equal(
        open_scene(sample_scene("m.glb", "'omit': 0"), NULL)->scene->warnings.lines.count, 0);
}

TEST(variants_change_materials) {
    sample_begin_square();
    const char *file = "'extensions': {'KHR_materials_variants': {'variants': [{'name': 'plain'}, "
                       "{'name': 'forest'}]}},"
                       "'meshes': [{'primitives': [{" SQUARE
                       ", 'material': 0, 'extensions': {'KHR_materials_variants': {'mappings': "
                       "[{'material': 1, 'variants': [1]}]}}}]}],"
                       "'materials': [{" UNLIT "}, {" UNLIT
                       ", 'pbrMetallicRoughness': {'baseColorFactor': [0, 1, 0, 1]}}]" ONE_NODE;
    assert_string_equal(quarters_of(sample_open(file, "")), "wwww");
    assert_string_equal(quarters_of(sample_open(file, "'variant': 'plain'")), "wwww");
    assert_string_equal(quarters_of(sample_open(file, "'variant': 'forest'")), "gggg");
    assert_refused(sample_scene("m.glb", "'variant': 'forrest'"), NULL, "did you mean \"forest\"");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(factors_and_defaults_follow_the_specification),
        cmocka_unit_test(texture_transforms_and_samplers_apply),
        cmocka_unit_test(a_map_may_use_the_second_uvs),
        cmocka_unit_test(alpha_counts_only_in_the_modes_that_use_it),
        cmocka_unit_test(images_may_be_embedded_or_webp),
        cmocka_unit_test(a_ktx2_image_is_used_with_or_without_a_fallback),
        cmocka_unit_test(a_missing_image_warns_only_if_it_is_drawn),
        cmocka_unit_test(variants_change_materials),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
