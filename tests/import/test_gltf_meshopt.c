// What KHR_meshopt_compression adds to EXT_meshopt_compression.
#include "support/gltf_sample.h"

#include <meshoptimizer.h>

#define COLORED_TRIANGLE                                                                           \
    "'extensionsUsed': ['KHR_meshopt_compression'],"                                               \
    "'extensionsRequired': ['KHR_meshopt_compression'], 'nodes': [{'mesh': 0}],"                   \
    "'meshes': [{'primitives': [{'attributes': {'POSITION': 0, 'COLOR_0': 1}}]}]"

// Starts a triangle whose three colours are compressed. Their fallback is white.
static void begin_colors(const uint8_t *packed, size_t size, size_t stride, const char *filter) {
    uint8_t white[3 * 12];
    memset(white, 0xff, sizeof white);
    sample_begin_triangle();
    sample_view(packed, size, "");
    const int view = sample_view(
        white, 3 * stride,
        text("'extensions': {'KHR_meshopt_compression': {'buffer': 0, 'byteOffset': 36, 'count': 3,"
             " 'byteLength': %zu, 'byteStride': %zu, 'mode': 'ATTRIBUTES', 'filter': '%s'}}",
             size, stride, filter));
    sample_accessor(text(
        "'bufferView': %d, 'count': 3, 'type': 'VEC4', 'normalized': true, 'componentType': %d",
        view, stride == 4 ? 5121 : 5123));
}

static void begin_filtered(const void *colors, size_t stride) {
    uint8_t packed[512];
    const size_t size = meshopt_encodeVertexBuffer(packed, sizeof packed, colors, 3, stride);
    begin_colors(packed, size, stride, "COLOR");
}

static const vec4s *loaded_colors(void) {
    const Scene *scene = sample_open(COLORED_TRIANGLE, "")->scene;
    assert_int_equal(scene->warnings.lines.count, 0);
    return scene->drawables.items[0].mesh->colors;
}

static void assert_color(vec4s color, double range, const int expected[4], double max) {
    for (int c = 0; c < 4; c++) {
        assert_near(color.raw[c], round(expected[c] / range * max) / max, 1e-6);
    }
}

TEST(the_color_filter_is_decoded_at_any_precision) {
    begin_filtered((const uint8_t[]){150, 40, 256 - 20, 0xff, 7, 256 - 3, 2, 8 + 2, 255, 9, 0, 128},
                   4);
    const vec4s *colors = loaded_colors();
    assert_color(colors[0], 255, (const int[]){210, 130, 130, 255}, 255);
    assert_color(colors[1], 15, (const int[]){2, 9, 8, 4}, 255);
    assert_color(colors[2], 255, (const int[]){255, 255, 246, 0}, 255); // Red is out of range.

    begin_filtered((const uint16_t[]){40000, 65536 - 300, 9000, 32768 + 101, 500, 200, 65536 - 100,
                                      1023, 0, 0, 0, 0},
                   8);
    colors = loaded_colors();
    assert_color(colors[0], 65535, (const int[]){30700, 49000, 31300, 203}, 65535);
    assert_color(colors[1], 1023, (const int[]){800, 400, 400, 1023}, 65535);
    assert_color(colors[2], 1, (const int[]){0, 0, 0, 0}, 65535);

    begin_filtered((const uint8_t[36]){0}, 12);
    assert_sample_refused(COLORED_TRIANGLE,
                          "12 bytes do not suit mode ATTRIBUTES with filter COLOR");
}

static const Mesh *open_sample(const char *name) {
    const char *path = project_path(text("tests/fuzz/samples/%s", name));
    return open_scene(sample_scene(path, ""), NULL)->scene->drawables.items[0].mesh;
}

// gltfpack 1.3 filtered the first file's colours, and meshoptimizer decoded them for the second.
TEST(the_color_filter_agrees_with_meshoptimizer) {
    vec4s wanted[54];
    const Mesh *mesh = open_sample("meshopt_color_decoded.glb");
    assert_int_equal(mesh->vertex_count, COUNT_OF(wanted));
    memcpy(wanted, mesh->colors, sizeof wanted);
    mesh = open_sample("meshopt_color.glb");
    assert_int_equal(mesh->vertex_count, COUNT_OF(wanted));
    assert_memory_equal(mesh->colors, wanted, sizeof wanted);
}

// Three white colours in version 1: no byte differs from the baseline, which is in the tail.
static const uint8_t VERSION_1[26] = {0xa1, 0xaa, [21] = 255, 255, 255, 255, 0};

TEST(version_1_needs_a_fallback_unless_the_library_decodes_it) {
    begin_colors(VERSION_1, sizeof VERSION_1, 4, "NONE");
    assert_color(loaded_colors()[2], 1, (const int[]){1, 1, 1, 1}, 255);

    write_bytes("packed.bin", VERSION_1, sizeof VERSION_1);
    write_text("m.gltf",
               "{\"asset\": {\"version\": \"2.0\"}, \"nodes\": [{\"mesh\": 0}],"
               "\"meshes\": [{\"primitives\": [{\"attributes\": {\"POSITION\": 0}}]}],"
               "\"accessors\": [{\"bufferView\": 0, \"count\": 3, \"type\": \"VEC3\","
               " \"componentType\": 5121}],"
               "\"buffers\": [{\"byteLength\": 26, \"uri\": \"packed.bin\"}, {\"byteLength\": 12}],"
               "\"bufferViews\": [{\"buffer\": 1, \"byteLength\": 12, \"byteStride\": 4,"
               " \"extensions\": {\"KHR_meshopt_compression\": {\"buffer\": 0, \"byteLength\": 26,"
               " \"byteStride\": 4, \"count\": 3, \"mode\": \"ATTRIBUTES\"}}}]}");
    uint8_t decoded[12];
    if (meshopt_decodeVertexBuffer(decoded, 3, 4, VERSION_1, sizeof VERSION_1) == 0) {
        open_scene(sample_scene("m.gltf", ""), NULL);
    } else {
        assert_refused(sample_scene("m.gltf", ""), NULL,
                       "bufferViews[0].extensions.KHR_meshopt_compression: uses version 1");
    }
}

TEST(damaged_data_is_refused_even_if_it_has_a_fallback) {
    begin_colors((const uint8_t[]){0xa0, 1, 2, 3}, 4, 4, "NONE");
    assert_sample_refused(COLORED_TRIANGLE, "the compressed data is damaged");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_color_filter_is_decoded_at_any_precision),
        cmocka_unit_test(the_color_filter_agrees_with_meshoptimizer),
        cmocka_unit_test(version_1_needs_a_fallback_unless_the_library_decodes_it),
        cmocka_unit_test(damaged_data_is_refused_even_if_it_has_a_fallback),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
