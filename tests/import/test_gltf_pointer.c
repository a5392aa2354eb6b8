// Compares KHR_animation_pointer and KHR_node_visibility with calculated values.
#include "frame/hash.h"
#include "import/gltf/material_names.h"
#include "support/gltf_sample.h"

#include <string.h>

#define CLAMPED "'animation': {'repeat': 'clamp'}"
#define SQUARE_MESH "'meshes': [{'primitives': [{" SQUARE ", 'material': 0}]}]"
#define UNLIT "'extensions': {'KHR_materials_unlit': {}}"
#define TEXTURE                                                                                    \
    "'textures': [{'source': 0, 'sampler': 0}], 'samplers': [{'magFilter': 9728}], 'images': "     \
    "[{'uri': 't.png'}]"
#define HIDDEN "'KHR_node_visibility': {'visible': false}"
#define VISIBLE(node) "/nodes/" #node "/extensions/KHR_node_visibility/visible"
#define BASE_COLOR "/materials/0/pbrMetallicRoughness/baseColorFactor"
#define LIGHT "/extensions/KHR_lights_punctual/lights/1/"

enum { TIMES = 4 };

static Buffer clips;

// Starts a sample with the square, the times 0 and 2, and a texture whose quarters are red and
// green above, and blue and white below.
static void begin(void) {
    write_png(
        "t.png", 2, 2,
        (const uint8_t[]){255, 0, 0, 255, 0, 255, 0, 255, 0, 0, 255, 255, 255, 255, 255, 255});
    sample_begin_square();
    FLOATS("SCALAR", 0, 2);
    buffer_free(&clips);
}

// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): the optional fields come last
typedef struct {
    const char *pointer;
    int output;
    const char *interpolation; // NULL for linear
    int input;                 // 0 for TIMES
} Keyed;

static void add_clip(const Keyed *channels, size_t count) {
    buffer_printf(&clips, "%s{'samplers': [", clips.size ? ", " : "");
    for (size_t i = 0; i < count; i++) {
        buffer_printf(&clips, "%s{'input': %d, 'output': %d, 'interpolation': '%s'}", i ? ", " : "",
                      channels[i].input ? channels[i].input : TIMES, channels[i].output,
                      channels[i].interpolation ? channels[i].interpolation : "LINEAR");
    }
    buffer_printf(&clips, "], 'channels': [");
    for (size_t i = 0; i < count; i++) {
        buffer_printf(&clips,
                      "%s{'sampler': %zu, 'target': {'path': 'pointer', 'extensions': "
                      "{'KHR_animation_pointer': {'pointer': '%s'}}}}",
                      i ? ", " : "", i, channels[i].pointer);
    }
    buffer_printf(&clips, "]}");
}

#define CLIP(...)                                                                                  \
    do {                                                                                           \
        const Keyed channels[] = {__VA_ARGS__};                                                    \
        add_clip(channels, COUNT_OF(channels));                                                    \
    } while (0)

static const char *with_clips(const char *members) {
    static Buffer all;
    buffer_free(&all);
    buffer_printf(&all,
                  "%s, 'extensionsRequired': ['KHR_animation_pointer', 'KHR_node_visibility'], "
                  "'animations': [%s]",
                  members, buffer_text(&clips));
    return all.data;
}

static LoadedScene *open_sample(const char *members, const char *overrides) {
    sample_write("m.glb", with_clips(members));
    return open_scene(sample_scene("m.glb", CLAMPED), overrides);
}

static LoadedScene *open_material(const char *material, const char *overrides) {
    return open_sample(
        text(SQUARE_MESH ", " TEXTURE ", 'nodes': [{'mesh': 0}], 'materials': [{%s}]", material),
        overrides);
}

static const Material *material_at(LoadedScene *loaded, double time, size_t draw) {
    const Frame *frame = frame_at(loaded, time);
    REQUIRE(draw < frame->state.draws.count, "there is no draw %zu", draw);
    return &frame->materials.items[frame->state.draws.items[draw].material].material;
}

// The frames at 0 and 2 s must have different fingerprints, whatever was built before.
static void assert_fingerprint_follows(LoadedScene *loaded) {
    const Hash start = frame_hash(frame_at(loaded, 0));
    assert_true(frame_hash(frame_at(loaded, 2)) != start);
    assert_true(frame_hash(frame_at(loaded, 0)) == start);
}

TEST(a_hidden_node_hides_its_descendants_and_lights_but_not_its_camera) {
    begin();
    const char *file = SQUARE_MESH
        ", 'materials': [{}], 'cameras': [{'type': 'orthographic', 'orthographic': {'xmag': 3, "
        "'ymag': 3}}],"
        "'extensions': {'KHR_lights_punctual': {'lights': [{'type': 'directional'}]}},"
        "'nodes': [{'mesh': 0, 'extensions': {'KHR_node_visibility': {}}},"
        " {'mesh': 0, 'translation': [4, 0, 1], 'children': [2], 'extensions': {" HIDDEN "}},"
        " {'mesh': 0, 'camera': 0, 'extensions': {'KHR_node_visibility': {'visible': true}, "
        "'KHR_lights_punctual': {'light': 0}}}]";
    const Frame *frame = frame_at(
        open_sample(file,
                    "camera={'azimuth': 0, 'elevation': 0, 'ortho_height': 'fit', 'margin': 0}"),
        0);
    assert_int_equal(frame->state.draws.count, 1);
    assert_int_equal(frame->lights.count, 0);
    assert_near(frame->camera.view.high.x, 1, 1e-4);
    frame = frame_at(open_sample(file, "camera={'from_model': 0}"), 0);
    assert_vec3_near(frame->camera.view.origin, 4, 0, 1, 0);
    assert_sample_refused(
        "'nodes': [{'extensions': {'KHR_node_visibility': {'visible': 0}}}]",
        "nodes[0].extensions.KHR_node_visibility.visible: expected true or false");
}

TEST(visibility_steps_in_colours_data_shadows_and_lights) {
    for (int i = 0; i < 3; i++) {
        begin();
        CLIP({VISIBLE(0), i == 2 ? FLOATS("SCALAR", 9, 0, 9, 0, 1, 0) : BYTES("SCALAR", 0, 7),
              (const char *[]){"STEP", "LINEAR", "CUBICSPLINE"}[i]});
        // The square is on the left, and the sun casts its shadow onto the right of a wall.
        LoadedScene *loaded = open_sample(
            SQUARE_MESH ", 'materials': [{" UNLIT
                        "}], 'extensions': {'KHR_lights_punctual': {'lights': [{'type': 'point', "
                        "'intensity': 1e-6}]}},"
                        "'nodes': [{'children': [1]}, {'mesh': 0, 'translation': [-1.5, 0, 3], "
                        "'extensions': {'KHR_lights_punctual': {'light': 0}}}]",
            "objects.1={'shape': 'plane', 'size': 4, 'rotation': [90, 0, 0], 'material': {'color': "
            "1}}\n"
            "lights.0={'type': 'directional', 'direction': [1, 0, -1]}");
        for (int step = 0; step < 3; step++) {
            const bool shown = step == 1;
            const Image *image = draw_at(loaded, shown ? 2 : 1.9);
            const double left = shown ? 1 : M_SQRT1_2;
            const double right = shown ? 0 : M_SQRT1_2;
            assert_linear(image, 4, 20, left, left, left);
            assert_linear(image, 36, 20, right, right, right);
            assert_int_equal(loaded->frame.lights.count, 1 + shown);
            assert_int_equal(draw_built_data(loaded)->ids[20 * 40 + 4], shown ? 1 : 2);
        }
        assert_fingerprint_follows(loaded);
    }
}

TEST(framing_fits_what_shows_however_briefly_and_nothing_else) {
    begin();
    const int flash = FLOATS("SCALAR", 0, 1.2345F, 1.2346F, 2);
    const int halves = FLOATS("SCALAR", 0, 1, 2);
    CLIP({VISIBLE(1), BYTES("SCALAR", 0, 1, 0, 0), "STEP", flash},
         {VISIBLE(2), BYTES("SCALAR", 0, 0), "STEP"},
         {VISIBLE(3), BYTES("SCALAR", 0, 1, 1), "STEP", halves},
         {"/nodes/3/translation", FLOATS("VEC3", 90, 0, 0, -2, 0, 0, -2, 0, 0), "STEP", halves});
    LoadedScene *loaded =
        open_sample(SQUARE_MESH ", 'materials': [{}], 'nodes': [{'mesh': 0}, {'mesh': 0, "
                                "'translation': [4, 0, 0], 'extensions': {" HIDDEN
                                "}}, {'mesh': 0, 'translation': [50, 0, 0]}, {'mesh': 0}]",
                    "camera={'azimuth': 0, 'elevation': 0, 'ortho_height': 'fit', 'margin': 0}");
    assert_near(frame_at(loaded, 0)->camera.view.high.x, (5 - -3) / 2.0, 1e-3);
    assert_int_equal(loaded->frame.state.draws.count, 1);
}

TEST(pointers_move_and_morph_nodes) {
    begin();
    const int along_x = FLOATS("VEC3", 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0);
    const int along_z = FLOATS("VEC3", 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1);
    CLIP(
        {"/nodes/0/translation", SAMPLE_DATA(int16_t, 5122, "VEC3", "", 0, 0, 0, -30, 0, 0)},
        {"/nodes/0/rotation", FLOATS("VEC4", 0, 0, 0, 1, 0, 0, 0.8660254F, 0.5F)},
        {"/nodes/0/scale", FLOATS("VEC3", 1, 1, 1, 5, 5, 5)},
        {"/nodes/1/weights", FLOATS("SCALAR", 0, 0, 4, 8)},
        {"/nodes/2/weights/1", SAMPLE_DATA(uint8_t, 5121, "SCALAR", "'normalized': true", 0, 255)});
    LoadedScene *loaded =
        open_sample(text("'meshes': [{'primitives': [{" SQUARE
                         ", 'targets': [{'POSITION': %d}, {'POSITION': %d}]}]}],"
                         "'nodes': [{'mesh': 0}, {'mesh': 0}, {'mesh': 0, 'weights': [3, 9]}]",
                         along_x, along_z),
                    NULL);
    // A quarter of the way, the corner (-1, -1) is doubled and turned by 30 degrees.
    assert_vec3_near(corner_at(loaded, 0.5, 0, 0), -7.5 - sqrt(3) + 1, -1 - sqrt(3), 0, 1e-5);
    assert_vec3_near(corner_at(loaded, 0.5, 1, 0), 0, -1, 2, 1e-6);
    assert_vec3_near(corner_at(loaded, 0.5, 2, 0), 2, -1, 0.25, 1e-6);
}

TEST(pointers_change_a_camera_s_lens_and_planes) {
    for (int orthographic = 0; orthographic < 2; orthographic++) {
        begin();
        const char *type = orthographic ? "orthographic" : "perspective";
        const int height = FLOATS("SCALAR", 0.5F, 1.5F);
        const int width = FLOATS("SCALAR", 0.25F, 5.75F);
        const int near = FLOATS("SCALAR", 1, 7);
        const int far = FLOATS("SCALAR", 10, 2);
        CLIP({text("/cameras/1/%s/%s", type, orthographic ? "ymag" : "yfov"), height},
             {text("/cameras/1/%s/%s", type, orthographic ? "xmag" : "aspectRatio"), width},
             {text("/cameras/1/%s/znear", type), near}, {text("/cameras/1/%s/zfar", type), far});
        LoadedScene *loaded =
            open_sample(text(SQUARE_MESH ", 'materials': [{}], 'cameras': [{}, {'type': '%s', "
                                         "'%s': {'yfov': 2, 'ymag': 9}}],"
                                         "'nodes': [{'mesh': 0, 'translation': [0, 0, -2]}, "
                                         "{'mesh': 0, 'translation': [0, 0, -8]}, {'camera': 1}]",
                             type, type),
                        "camera={'from_model': 1}");
        // The picture is square, so it shows the camera's whole width.
        const View *view = &frame_at(loaded, 1)->camera.view;
        assert_near(view->high.x, orthographic ? 3 : 3 * tan(0.5), 1e-5);
        assert_near(view->near, 4, 1e-6);
        assert_near(view->far, 6, 1e-6);
        assert_near(frame_at(loaded, 0)->camera.view.high.y, orthographic ? 0.5 : tan(0.25), 1e-6);
        assert_fingerprint_follows(loaded);
    }
}

TEST(pointers_change_every_use_of_a_light) {
    begin();
    CLIP({LIGHT "color", FLOATS("VEC3", 1, 0, 1, 1, 1, -3)},
         {LIGHT "intensity", FLOATS("SCALAR", 0, 4 * GLM_PIf)},
         {LIGHT "range", BYTES("SCALAR", 10, 20)},
         {LIGHT "spot/innerConeAngle", FLOATS("SCALAR", 1, 1.2F)},
         {LIGHT "spot/outerConeAngle", FLOATS("SCALAR", 1.1F, 1.5F)});
    LoadedScene *loaded = open_sample(
        SQUARE_MESH ", 'materials': [{}], 'extensions': {'KHR_lights_punctual': {'lights': "
                    "[{'type': 'point'}, {'type': 'spot', 'intensity': 0}]}},"
                    "'nodes': [{'mesh': 0}, {'extensions': {'KHR_lights_punctual': {'light': 1}}}, "
                    "{'extensions': {'KHR_lights_punctual': {'light': 1}}}]",
        NULL);
    const Frame *frame = frame_at(loaded, 1);
    assert_int_equal(frame->lights.count, 2);
    for (size_t i = 0; i < 2; i++) {
        const Light *light = &frame->lights.items[i];
        assert_vec3_near(light->color, 2, 1, 0, 1e-6);
        assert_near(light->range, 15, 0);
        assert_near(light->cos_inner, cos(1.1), 1e-6);
        assert_near(light->cos_outer, cos(1.3), 1e-6);
    }
    assert_int_equal(frame_at(loaded, 0)->lights.count, 0);
    assert_fingerprint_follows(loaded);
}

TEST(base_colour_and_alpha_follow_every_interpolation) {
    begin();
    CLIP({BASE_COLOR, FLOATS("VEC4", 1, 0, 0, 1, 0, 1, 0, 0)});
    assert_linear(draw_at(open_material(UNLIT, NULL), 0.5), 20, 20, 0.75, 0.25, 0);
    LoadedScene *loaded = open_material(UNLIT ", 'alphaMode': 'BLEND'", NULL);
    assert_linear(draw_at(loaded, 0.5), 20, 20, 0.75 * 0.75, 0.25 * 0.75, 0);
    assert_fingerprint_follows(loaded);

    begin();
    CLIP({BASE_COLOR,
          SAMPLE_DATA(uint8_t, 5121, "VEC4", "'normalized': true", 51, 0, 0, 255, 0, 255, 0, 255),
          "STEP"});
    assert_linear(draw_at(open_material(UNLIT, NULL), 1.9), 20, 20, 0.2, 0, 0);

    // Halfway, an out-tangent adds an eighth of itself times the interval. Green overshoots 1.
    begin();
    CLIP({BASE_COLOR,
          FLOATS("VEC4", 9, 9, 9, 9, 0, 1, 0, 1, 1, 4, 0, 0, 0, 0, 0, 0, 1, 1, 0, 1, 9, 9, 9, 9),
          "CUBICSPLINE"});
    assert_vec3_near(material_at(open_material("", NULL), 1, 0)->surface.color, 0.75, 1, 0, 1e-6);
}

TEST(an_alpha_cutoff_changes_the_surface_and_its_shadow) {
    begin();
    CLIP({"/materials/0/alphaCutoff", FLOATS("SCALAR", 0, 1)});
    LoadedScene *loaded = open_material(
        UNLIT ", 'alphaMode': 'MASK', 'pbrMetallicRoughness': {'baseColorFactor': [1, 1, 1, 0.5]}",
        "objects.0.position=[-1.5, 0, 3]\nobjects.1={'shape': 'plane', 'size': 4, 'rotation': [90, "
        "0, 0], 'material': {'color': 1}}\n"
        "lights.0={'type': 'directional', 'direction': [1, 0, -1]}");
    const Image *image = draw_at(loaded, 0.9);
    assert_linear(image, 4, 20, 1, 1, 1);
    assert_linear(image, 36, 20, 0, 0, 0);
    image = draw_at(loaded, 1.1);
    assert_linear(image, 4, 20, M_SQRT1_2, M_SQRT1_2, M_SQRT1_2);
    assert_linear(image, 36, 20, M_SQRT1_2, M_SQRT1_2, M_SQRT1_2);
}

TEST(factors_that_start_at_zero_keep_their_maps_and_tangents) {
    begin();
    CLIP({"/materials/0/emissiveFactor", FLOATS("VEC3", 0, 0, 0, 1, 0.5F, 0)},
         {"/materials/0/extensions/KHR_materials_emissive_strength/emissiveStrength",
          FLOATS("SCALAR", 0, 3)});
    LoadedScene *loaded = open_material("'emissiveTexture': {'index': 0}", NULL);
    assert_linear(draw_at(loaded, 0), 10, 10, 0, 0, 0);
    assert_linear(draw_at(loaded, 1), 10, 10, 0.5 * 1.5, 0, 0);
    assert_linear(draw_at(loaded, 1), 30, 10, 0, 0.25 * 1.5, 0);
    assert_null(loaded->scene->drawables.items[0].mesh->tangents);

    begin();
    CLIP({"/materials/0/extensions/KHR_materials_anisotropy/anisotropyStrength",
          FLOATS("SCALAR", 0, 1)});
    loaded = open_material("'emissiveTexture': {'index': 0}", NULL);
    assert_non_null(loaded->scene->drawables.items[0].mesh->tangents);
    assert_null(material_at(loaded, 1, 0)->maps[MAP_EMISSIVE].texture);
    assert_int_equal(loaded->frame.materials.items[0].features, FEATURE_ANISOTROPY);
    assert_int_equal(frame_at(loaded, 0)->materials.items[0].features, 0);
}

// Animates one factor from `low` to 1 more than that, and checks that nothing else changes.
static void assert_factor_animates(const char *name, size_t offset, size_t size, float low) {
    begin();
    const float high = low + 1;
    CLIP({text("/materials/0/%s", name), size == sizeof(float)
                                             ? FLOATS("SCALAR", low, high)
                                             : FLOATS("VEC3", low, low, low, high, high, high)});
    LoadedScene *loaded = open_material(
        strstr(name, GLTF_GLOSSY) ? "'extensions': {'" GLTF_GLOSSY "': {}}" : "", NULL);
    Surface expected = material_at(loaded, 0, 0)->surface;
    const float values[] = {low + 0.25F, low + 0.25F, low + 0.25F};
    memcpy((char *)&expected + offset, values, size);
    const Surface *found = &material_at(loaded, 0.5, 0)->surface;
    REQUIRE(HASH_VALUE(0, *found) == HASH_VALUE(0, expected), "%s is not animated", name);
    assert_fingerprint_follows(loaded);
}

#define ASSERT_CORE(name, member)                                                                  \
    assert_factor_animates(name, offsetof(Surface, member), sizeof(((Surface *)NULL)->member), 0)
#define ASSERT_EXTENSION(type, name, value, low, high, extension, property, meaning)               \
    assert_factor_animates("extensions/KHR_materials_" extension "/" property,                     \
                           offsetof(Surface, factors.name), sizeof(type), fmaxf((float)(low), 0));

TEST(every_factor_can_be_animated) {
    ASSERT_CORE("pbrMetallicRoughness/metallicFactor", metallic);
    ASSERT_CORE("pbrMetallicRoughness/roughnessFactor", roughness);
    ASSERT_CORE("normalTexture/scale", normal_strength);
    ASSERT_CORE("occlusionTexture/strength", occlusion_strength);
    ASSERT_CORE("extensions/" GLTF_GLOSSY "/specularFactor", specular);
    MATERIAL_FACTORS(ASSERT_EXTENSION)
}

#define TRANSFORM                                                                                  \
    "/materials/0/pbrMetallicRoughness/baseColorTexture/extensions/KHR_texture_transform/"
#define COLOR_MAP(transform)                                                                       \
    UNLIT ", 'pbrMetallicRoughness': {'baseColorTexture': {'index': 0, 'extensions': "             \
          "{'KHR_texture_transform': {" transform "}}}}"

TEST(texture_transforms_move_the_picture) {
    begin();
    CLIP({TRANSFORM "offset", FLOATS("VEC2", 0, 0, 0, 0.5F)});
    LoadedScene *loaded = open_material(COLOR_MAP(""), NULL);
    assert_linear(draw_at(loaded, 0), 10, 15, 1, 0, 0);
    assert_linear(draw_at(loaded, 1), 10, 15, 0, 0, 1);
    assert_linear(draw_at(loaded, 1), 10, 5, 1, 0, 0);

    begin();
    CLIP({TRANSFORM "rotation", FLOATS("SCALAR", 0, 2)},
         {TRANSFORM "scale", FLOATS("VEC2", 1, 1, 3, 5)});
    const Image *animated = draw_at(open_material(COLOR_MAP("'offset': [0.25, 0.5]"), NULL), 1);
    begin();
    loaded =
        open_material(COLOR_MAP("'offset': [0.25, 0.5], 'rotation': 1, 'scale': [2, 3]"), NULL);
    assert_int_equal(count_different(animated, draw_at(loaded, 0), 0), 0);
}

TEST(every_map_has_a_transform_of_its_own) {
    for (int glossy = 0; glossy < 2; glossy++) {
        for (MapSlot slot = 0; slot < MAP_COUNT; slot++) {
            const GltfName name = gltf_map_name(slot, glossy);
            if (!name.property ||
                (glossy && !(name.extension && strcmp(name.extension, GLTF_GLOSSY) == 0))) {
                continue;
            }
            begin();
            const char *slash = strchr(name.property, '/');
            const char *info = text("'%s': {'index': 0}", slash ? slash + 1 : name.property);
            CLIP({text("/materials/0/%s%s/extensions/KHR_texture_transform/offset",
                       name.extension ? text("extensions/%s/", name.extension) : "", name.property),
                  FLOATS("VEC2", 0, 0, 1, 0.5F)});
            LoadedScene *loaded = open_material(
                text("'emissiveFactor': [1, 1, 1], %s",
                     name.extension ? text("'extensions': {'%s': {%s}}", name.extension, info)
                     : slash        ? text("'pbrMetallicRoughness': {%s}", info)
                                    : info),
                NULL);
            const Sampling *sampling = &material_at(loaded, 1, 0)->maps[slot].sampling;
            assert_near(sampling->offset.x, 0.5, 0);
            assert_near(sampling->offset.y, -0.25, 0);
            assert_fingerprint_follows(loaded);
        }
    }
}

TEST(each_object_plays_its_own_clips_at_its_own_time) {
    begin();
    CLIP({BASE_COLOR, FLOATS("VEC4", 0, 0, 0, 1, 1, 0, 0, 1)});
    CLIP({BASE_COLOR, FLOATS("VEC4", 0, 0, 0, 1, 0, 1, 0, 1)});
    CLIP({"/nodes/0/translation", FLOATS("VEC3", 0, 0, 0, 0, 0, 2)});
    LoadedScene *loaded =
        open_material("", "objects.1={'model': 'm.glb', 'animation': {'speed': 3, 'delay': 0.25}}\n"
                          "objects.2={'model': 'm.glb', 'animation': 1}\nobjects.3={'model': "
                          "'m.glb', 'animation': 'none'}\n"
                          "objects.4={'model': 'm.glb', 'animation': 'none'}\nobjects.5={'model': "
                          "'m.glb', 'material': {'color': 0.125}}");
    const vec3s expected[] = {{{0.5F, 0, 0}}, {{0.125F, 0, 0}}, {{0, 0.5F, 0}},
                              {{1, 1, 1}},    {{1, 1, 1}},      {{0.125F, 0.125F, 0.125F}}};
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        assert_vec3_near(material_at(loaded, 1, i)->surface.color, expected[i].x, expected[i].y,
                         expected[i].z, 1e-6);
    }
    assert_near(corner_at(loaded, 1, 0, 0).z, 1, 0);
    // The two objects that stand still share a material, so they can be drawn instanced.
    assert_int_equal(loaded->scene->materials.count, 5);
}

TEST(variants_are_animated_and_adjustments_come_after) {
    begin();
    CLIP({"/materials/1/pbrMetallicRoughness/baseColorFactor",
          FLOATS("VEC4", 0, 0, 0, 1, 1, 0, 0, 1)},
         {"/materials/1/pbrMetallicRoughness/metallicFactor", FLOATS("SCALAR", 0, 1)},
         {"/materials/2/emissiveFactor", FLOATS("VEC3", 0, 0, 0, 1, 1, 1)});
    const char *file = "'meshes': [{'primitives': [{" SQUARE
                       ", 'material': 0, 'extensions': {'KHR_materials_variants': {'mappings': "
                       "[{'material': 1, 'variants': [0]}]}}}]}],"
                       "'extensions': {'KHR_materials_variants': {'variants': [{'name': 'lit'}]}}, "
                       "'materials': [{}, {}, {}], 'nodes': [{'mesh': 0}]";
    LoadedScene *loaded = open_sample(file, NULL);
    assert_vec3_near(material_at(loaded, 1, 0)->surface.color, 1, 1, 1, 0);
    assert_int_equal(loaded->scene->warnings.lines.count, 0);
    loaded = open_sample(file, "objects.0.variant=lit\nobjects.0.adjust={'*': {'metallic': 0.125}, "
                               "'0': {'roughness': {'keys': [[0, 0], [4, 1]]}}}");
    const Surface *surface = &material_at(loaded, 1, 0)->surface;
    assert_vec3_near(surface->color, 0.5, 0, 0, 0);
    assert_near(surface->metallic, 0.125, 0);
    assert_near(surface->roughness, 0.25, 1e-6);
}

#define ONE_OF_EACH                                                                                \
    SQUARE_MESH ", 'materials': [{}], 'nodes': [{'mesh': 0}], 'cameras': [{'type': "               \
                "'perspective'}]"

TEST(a_pointer_to_what_gnomon_lacks_warns_and_keeps_the_clip_s_length) {
    const char *const pointers[] = {"/extras/a~1b",
                                    "/nodes",
                                    "/nodes/0",
                                    "/nodes/0/scale/1",
                                    "/nodes/0/scaled",
                                    "/nodes/0/weights",
                                    "/cameras/0/orthographic/xmag",
                                    "/materials/0/extensions/EXT_other/x",
                                    (TRANSFORM "offset"),
                                    ("/materials/0/extensions/" GLTF_GLOSSY "/diffuseFactor")};
    for (size_t i = 0; i < COUNT_OF(pointers); i++) {
        begin();
        CLIP({pointers[i], TIMES});
        const Scene *scene = open_sample(ONE_OF_EACH, NULL)->scene;
        assert_int_equal(scene->warnings.lines.count, 1);
        assert_non_null(strstr(scene->warnings.lines.items[0],
                               text("m.glb: the animation of \"%s\" is left out", pointers[i])));
        assert_near(scene->duration, 2, 0);
    }
    begin();
    for (int i = 0; i < 30; i++) {
        CLIP({text("/extras/%d", i), TIMES});
    }
    assert_int_equal(open_sample(ONE_OF_EACH, NULL)->scene->warnings.lines.count, 11);
}

TEST(malformed_pointers_are_refused) {
    const char *const cases[][2] = {
        {"nodes/0/scale", "KHR_animation_pointer.pointer: \"nodes/0/scale\" is not a JSON pointer"},
        {"", "is not a JSON pointer"},
        {"/extras/~", "is not a JSON pointer"},
        {"/nodes/00/scale", "needs an index after \"nodes\""},
        {"/nodes/-1/scale", "needs an index"},
        {"/cameras//x", "needs an index"},
        {"/materials/1/alphaCutoff", "is past the end of \"materials\", which has 1"},
        {"/nodes/99999999999999999999999/scale", "is past the end"},
        {"/nodes/0/weights/0", "is past the end of \"weights\", which has 0"},
        {LIGHT "range", "is past the end of \"lights\""},
        {BASE_COLOR, "samplers[0].output: needs items of 4 numbers, but accessors[4] has 1"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        begin();
        CLIP({cases[i][0], TIMES});
        assert_sample_refused(with_clips(ONE_OF_EACH), cases[i][1]);
    }
    const char *const targets[][2] = {
        {"", "needs the extension KHR_animation_pointer"},
        {"'KHR_animation_pointer': {}", "\"pointer\" is missing"},
        {"'KHR_animation_pointer': {'pointer': 1}", "expected a string"}};
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        assert_sample_refused(text("'animations': [{'channels': [{'target': {'path': 'pointer', "
                                   "'extensions': {%s}}}]}]",
                                   targets[i][0]),
                              targets[i][1]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_hidden_node_hides_its_descendants_and_lights_but_not_its_camera),
        cmocka_unit_test(visibility_steps_in_colours_data_shadows_and_lights),
        cmocka_unit_test(framing_fits_what_shows_however_briefly_and_nothing_else),
        cmocka_unit_test(pointers_move_and_morph_nodes),
        cmocka_unit_test(pointers_change_a_camera_s_lens_and_planes),
        cmocka_unit_test(pointers_change_every_use_of_a_light),
        cmocka_unit_test(base_colour_and_alpha_follow_every_interpolation),
        cmocka_unit_test(an_alpha_cutoff_changes_the_surface_and_its_shadow),
        cmocka_unit_test(factors_that_start_at_zero_keep_their_maps_and_tangents),
        cmocka_unit_test(every_factor_can_be_animated),
        cmocka_unit_test(texture_transforms_move_the_picture),
        cmocka_unit_test(every_map_has_a_transform_of_its_own),
        cmocka_unit_test(each_object_plays_its_own_clips_at_its_own_time),
        cmocka_unit_test(variants_are_animated_and_adjustments_come_after),
        cmocka_unit_test(a_pointer_to_what_gnomon_lacks_warns_and_keeps_the_clip_s_length),
        cmocka_unit_test(malformed_pointers_are_refused),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
