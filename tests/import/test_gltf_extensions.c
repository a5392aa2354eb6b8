// The factors and maps of glTF's material extensions, from files, from scene keys and with
// "adjust". The names are written out as in the specifications, not taken from the product's
// tables.
#include "support/gltf_sample.h"

#define GLOSSY "pbrSpecularGlossiness"
#define FACTOR(name) #name, offsetof(Factors, name), sizeof((Factors){0}.name) / sizeof(float)

static const struct {
    const char *extension, *property, *key;
    size_t offset, width;
    float fallback, value;
} FACTORS[] = {
    {"transmission", "transmissionFactor", FACTOR(transmission), 0, 0.5F},
    {"volume", "thicknessFactor", FACTOR(thickness), 0, 3},
    {"volume", "attenuationColor", FACTOR(attenuation_color), 1, 0.5F},
    {"volume", "attenuationDistance", FACTOR(attenuation_distance), 0, 7},
    {"ior", "ior", FACTOR(ior), 1.5F, 2.5F},
    {"dispersion", "dispersion", FACTOR(dispersion), 0, 2},
    {"specular", "specularFactor", FACTOR(specular_factor), 1, 0.5F},
    {"specular", "specularColorFactor", FACTOR(specular_color), 1, 4},
    {"clearcoat", "clearcoatFactor", FACTOR(clearcoat), 0, 0.5F},
    {"clearcoat", "clearcoatRoughnessFactor", FACTOR(clearcoat_roughness), 0, 0.5F},
    {"sheen", "sheenColorFactor", FACTOR(sheen_color), 0, 0.5F},
    {"sheen", "sheenRoughnessFactor", FACTOR(sheen_roughness), 0, 0.5F},
    {"iridescence", "iridescenceFactor", FACTOR(iridescence), 0, 0.5F},
    {"iridescence", "iridescenceIor", FACTOR(iridescence_ior), 1.3F, 2},
    {"iridescence", "iridescenceThicknessMinimum", FACTOR(iridescence_thickness_minimum), 100, 50},
    {"iridescence", "iridescenceThicknessMaximum", FACTOR(iridescence_thickness_maximum), 400, 900},
    {"anisotropy", "anisotropyStrength", FACTOR(anisotropy_strength), 0, 0.5F},
    {"anisotropy", "anisotropyRotation", FACTOR(anisotropy_rotation), 0, -2},
    {"diffuse_transmission", "diffuseTransmissionFactor", FACTOR(diffuse_transmission), 0, 0.5F},
    {"diffuse_transmission", "diffuseTransmissionColorFactor", FACTOR(diffuse_transmission_color),
     1, 0.5F},
    {GLOSSY, "glossinessFactor", FACTOR(glossiness), 1, 0.5F},
};

static const uint8_t TEXEL[] = {60, 120, 240, 30};
enum { R, G, B, A, SRGB, LINEAR };

static const struct {
    const char *extension, *property, *key;
    MapSlot slot;
    int holds; // One channel of TEXEL, or three.
} MAPS[] = {
    {"transmission", "transmissionTexture", "transmission_map", MAP_TRANSMISSION, R},
    {"volume", "thicknessTexture", "thickness_map", MAP_THICKNESS, G},
    {"specular", "specularTexture", "specular_factor_map", MAP_SPECULAR_FACTOR, A},
    {"specular", "specularColorTexture", "specular_color_map", MAP_SPECULAR_COLOR, SRGB},
    {"clearcoat", "clearcoatTexture", "clearcoat_map", MAP_CLEARCOAT, R},
    {"clearcoat", "clearcoatRoughnessTexture", "clearcoat_roughness_map", MAP_CLEARCOAT_ROUGHNESS,
     G},
    {"clearcoat", "clearcoatNormalTexture", "clearcoat_normal_map", MAP_CLEARCOAT_NORMAL, LINEAR},
    {"sheen", "sheenColorTexture", "sheen_color_map", MAP_SHEEN_COLOR, SRGB},
    {"sheen", "sheenRoughnessTexture", "sheen_roughness_map", MAP_SHEEN_ROUGHNESS, A},
    {"iridescence", "iridescenceTexture", "iridescence_map", MAP_IRIDESCENCE, R},
    {"iridescence", "iridescenceThicknessTexture", "iridescence_thickness_map",
     MAP_IRIDESCENCE_THICKNESS, G},
    {"anisotropy", "anisotropyTexture", "anisotropy_map", MAP_ANISOTROPY, LINEAR},
    {"diffuse_transmission", "diffuseTransmissionTexture", "diffuse_transmission_map",
     MAP_DIFFUSE_TRANSMISSION, A},
    {"diffuse_transmission", "diffuseTransmissionColorTexture", "diffuse_transmission_color_map",
     MAP_DIFFUSE_TRANSMISSION_COLOR, SRGB},
    {GLOSSY, "specularGlossinessTexture", "glossiness_map", MAP_GLOSSINESS, A},
};

static int set_up(void **state) {
    const int failed = scratch_enter(state);
    write_png("t.png", 1, 1, TEXEL);
    sample_begin_square();
    return failed;
}

static Material drawn_material(LoadedScene *loaded) {
    assert_int_equal(loaded->scene->warnings.lines.count, 0);
    return loaded->scene->materials.items[loaded->scene->materials.count - 1].material;
}

// Writes m.glb, which requires the extension.
static void write_model(const char *extension, const char *members, const char *core_members) {
    sample_write(
        "m.glb",
        text("'extensionsUsed': ['KHR_materials_%s'], 'extensionsRequired': ['KHR_materials_%s'],"
             "'nodes': [{'mesh': 0}], 'meshes': [{'primitives': [{'attributes': {" SQUARE_ATTRIBUTES
             ", 'TEXCOORD_1': 2}, 'indices': 3, 'material': 0}]}],"
             "'materials': [{%s 'extensions': {'KHR_materials_%s': {%s}}}],"
             "'textures': [{'source': 0, 'sampler': 0}], 'images': [{'uri': 't.png'}],"
             "'samplers': [{'wrapS': 33071, 'wrapT': 33648, 'magFilter': 9728}]",
             extension, extension, core_members, extension, members));
}

static Material adjusted(const char *keys) {
    return drawn_material(open_scene(sample_scene("m.glb", ""),
                                     *keys ? text("objects.0.adjust.*={%s}", keys) : NULL));
}

static Material from_file(const char *extension, const char *members) {
    write_model(extension, members, "");
    return adjusted("");
}

static Material from_scene(const char *keys) {
    return drawn_material(
        open_scene(text("{'objects': [{'shape': 'plane', 'material': {%s}}]}", keys), NULL));
}

// A colour gets a different number in each component.
static const char *factor_json(const char *name, size_t row) {
    const double value = FACTORS[row].value;
    return FACTORS[row].width == 1 ? text("'%s': %g", name, value)
                                   : text("'%s': [%g, %g, %g]", name, value, value / 2, value / 4);
}

// The factor in the row `given` has its value, and all others have their defaults.
static void assert_factors(Material material, size_t given) {
    assert_int_equal(material.surface.shading, SHADING_PBR);
    for (size_t row = 0; row < COUNT_OF(FACTORS); row++) {
        float values[3];
        memcpy(values, (char *)&material.surface.factors + FACTORS[row].offset,
               FACTORS[row].width * sizeof *values);
        for (size_t i = 0; i < FACTORS[row].width; i++) {
            const float expected =
                row == given ? FACTORS[row].value / (float)(1 << i) : FACTORS[row].fallback;
            REQUIRE(values[i] == expected, "%s is %g, not %g", FACTORS[row].key, values[i],
                    expected);
        }
    }
}

TEST(every_factor_is_read_from_files_scenes_and_adjustments) {
    for (size_t row = 0; row < COUNT_OF(FACTORS); row++) {
        assert_factors(from_file(FACTORS[row].extension, factor_json(FACTORS[row].property, row)),
                       row);
        assert_factors(from_scene(factor_json(FACTORS[row].key, row)), row);
        assert_factors(from_file(FACTORS[row].extension, ""), SIZE_MAX);
        assert_factors(adjusted(factor_json(FACTORS[row].key, row)), row);
    }
}

static void assert_map(Material material, size_t row) {
    const Texture *texture = material_texture(&material, MAPS[row].slot);
    REQUIRE(texture, "no %s", MAPS[row].key);
    const int holds = MAPS[row].holds;
    const uint8_t *texel = texture->levels[0].pixels;
    REQUIRE(holds <= A ? texel[0] == TEXEL[holds] : memcmp(texel, TEXEL, 3) == 0,
            "%s starts with %d", MAPS[row].key, texel[0]);
    assert_int_equal(texture->request.use == TEXTURE_COLOR, holds == SRGB);
    assert_int_equal(material.surface.shading, SHADING_PBR);
}

TEST(every_map_is_read_from_files_scenes_and_adjustments) {
    for (size_t row = 0; row < COUNT_OF(MAPS); row++) {
        const Material material = from_file(
            MAPS[row].extension,
            text("'%s': {'index': 0, 'texCoord': 1, 'extensions': {'KHR_texture_transform': "
                 "{'scale': [2, 3], 'offset': [0.25, 0.5]}}}",
                 MAPS[row].property));
        assert_map(material, row);
        const Sampling expected = {.scale = {{2, 3}},
                                   .offset = {{0.25F, -2.5F}}, // gnomon's v points up.
                                   .uv_set = 1,
                                   .wrap = {WRAP_CLAMP, WRAP_MIRROR},
                                   .filter = FILTER_NEAREST};
        assert_memory_equal(&material.maps[MAPS[row].slot].sampling, &expected, sizeof expected);
        assert_null(adjusted(text("'%s': false", MAPS[row].key)).maps[MAPS[row].slot].texture);

        assert_map(from_scene(text("'%s': 't.png'", MAPS[row].key)), row);
        write_model("ior", "", "");
        assert_map(adjusted(text("'%s': 't.png'", MAPS[row].key)), row);
    }
}

TEST(only_a_scene_raises_a_factor_for_its_map) {
    assert_near(
        from_file("clearcoat", "'clearcoatTexture': {'index': 0}").surface.factors.clearcoat, 0, 0);
    assert_near(adjusted("'sheen_color_map': 't.png'").surface.factors.sheen_color.z, 1, 0);
    assert_near(from_scene("'clearcoat_map': 't.png'").surface.factors.clearcoat, 1, 0);
    assert_near(from_scene("'clearcoat_map': 't.png', 'clearcoat': 0.5").surface.factors.clearcoat,
                0.5, 0);
}

TEST(a_scene_may_use_a_grey_picture_or_choose_the_channel) {
    write_png("grey.png", 1, 1, (uint8_t[]){90, 90, 90, 255});
    Material material = from_scene("'sheen_roughness_map': 'grey.png', 'clearcoat_map': {'file': "
                                   "'t.png', 'channel': 'blue'}");
    assert_int_equal(material_texture(&material, MAP_SHEEN_ROUGHNESS)->levels[0].pixels[0], 90);
    assert_int_equal(material_texture(&material, MAP_CLEARCOAT)->levels[0].pixels[0], TEXEL[B]);
    // In glTF, a picture without alpha has an alpha of 1.
    write_png("t.png", 1, 1, (uint8_t[]){90, 90, 90, 255});
    material = from_file("sheen", "'sheenRoughnessTexture': {'index': 0}");
    assert_int_equal(material_texture(&material, MAP_SHEEN_ROUGHNESS)->levels[0].pixels[0], 255);
    write_png("t.png", 1, 1, TEXEL);
}

TEST(files_are_clamped_and_scenes_are_refused_out_of_range) {
    Factors factors = from_file("clearcoat", "'clearcoatFactor': 2, 'clearcoatRoughnessFactor': -1,"
                                             "'clearcoatNormalTexture': {'index': 0, 'scale': -3}")
                          .surface.factors;
    assert_true(factors.clearcoat == 1 && factors.clearcoat_roughness == 0);
    assert_near(factors.clearcoat_normal_strength, -3, 0);
    factors = from_file("sheen", "'sheenColorFactor': [2, -1, 0.5]").surface.factors;
    assert_vec3_near(factors.sheen_color, 1, 0, 0.5, 0);
    assert_near(from_file("ior", "'ior': 0.5").surface.factors.ior, 1, 0);
    // 0 stands for an index that reflects everything.
    const double ior = from_file("ior", "'ior': 0").surface.factors.ior;
    assert_near(pow((ior - 1) / (ior + 1), 2), 1, 0.005);

    write_model("sheen", "'sheenColorFactor': 0.5", "");
    assert_refused(sample_scene("m.glb", ""), NULL, "KHR_materials_sheen.sheenColorFactor");
    assert_refused("{'materials': {'m': {'clearcoat': 2}}}", NULL, "materials.m.clearcoat");
    assert_refused("{'materials': {'m': {'ior': 0.5}}}", NULL, "materials.m.ior");
}

#define GLOSSY_RED                                                                                 \
    "'diffuseFactor': [1, 0, 0, 1], 'specularFactor': [0, 0.25, 0.5], 'glossinessFactor': 0.75,"   \
    "'specularGlossinessTexture': {'index': 0}, 'diffuseTexture': {'index': 0}"

TEST(specular_glossiness_wins_over_its_fallback) {
    const char *const fallbacks[] = {"", "'pbrMetallicRoughness': {'baseColorFactor': [0, 1, 0, 1],"
                                         "'metallicRoughnessTexture': {'index': 0}},"};
    for (size_t i = 0; i < COUNT_OF(fallbacks); i++) {
        write_model(GLOSSY, GLOSSY_RED, fallbacks[i]);
        const Material material = adjusted("");
        assert_int_equal(material_features(&material), FEATURE_SPECULAR_GLOSSINESS);
        assert_vec3_near(material.surface.color, 1, 0, 0, 0);
        assert_vec3_near(material.surface.specular, 0, 0.25, 0.5, 0);
        assert_memory_equal(material_texture(&material, MAP_SPECULAR)->levels[0].pixels, TEXEL, 3);
        assert_non_null(material_texture(&material, MAP_COLOR));
        assert_null(material.maps[MAP_METALLIC_ROUGHNESS].texture);
    }
    assert_near(adjusted("'roughness': 0.5").surface.factors.glossiness, 0.5, 0);
    const Surface metal = adjusted("'metallic': 1").surface;
    assert_true(!metal.specular_glossiness && metal.roughness == 0.25F);
    assert_vec3_near(from_file(GLOSSY, "").surface.specular, 1, 1, 1, 0);
}

TEST(specular_glossiness_is_drawn_whether_it_is_required_or_only_used) {
    const char *const lists[] = {"", "'extensionsRequired': ['KHR_materials_" GLOSSY "'],"};
    for (size_t i = 0; i < COUNT_OF(lists); i++) {
        sample_write("m.glb", text("%s 'extensionsUsed': ['KHR_materials_" GLOSSY
                                   "'], 'nodes': [{'mesh': 0}],"
                                   "'meshes': [{'primitives': [{'attributes': {'POSITION': 0}, "
                                   "'indices': 3, 'material': 0}]}],"
                                   "'materials': [{'extensions': {'KHR_materials_" GLOSSY "': {"
                                   "'diffuseFactor': [1, 0, 0, 1], 'specularFactor': [0, 0, 0], "
                                   "'glossinessFactor': 0}}}]",
                                   lists[i]));
        LoadedScene *loaded = open_scene(sample_scene("m.glb", ""), "ambient=1");
        assert_int_equal(loaded->scene->warnings.lines.count, 0);
        assert_bytes(draw_at(loaded, 0), 20, 20, 255, 0, 0, 255, 2);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_factor_is_read_from_files_scenes_and_adjustments),
        cmocka_unit_test(every_map_is_read_from_files_scenes_and_adjustments),
        cmocka_unit_test(only_a_scene_raises_a_factor_for_its_map),
        cmocka_unit_test(a_scene_may_use_a_grey_picture_or_choose_the_channel),
        cmocka_unit_test(files_are_clamped_and_scenes_are_refused_out_of_range),
        cmocka_unit_test(specular_glossiness_wins_over_its_fallback),
        cmocka_unit_test(specular_glossiness_is_drawn_whether_it_is_required_or_only_used),
    };
    return cmocka_run_group_tests(tests, set_up, render_leave);
}
