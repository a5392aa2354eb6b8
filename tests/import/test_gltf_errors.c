// glTF files that are wrong, damaged or hostile.
#include "base/files/file.h"
#include "base/math/random.h"
#include "support/gltf_sample.h"

#include <ctype.h>

#define MESH(members) "'meshes': [{'primitives': [{" members "}]}]"
#define ANIMATED(sampler)                                                                          \
    "'nodes': [{}], 'animations': [{'samplers': [{" sampler                                        \
    "}], 'channels': [{'sampler': 0, 'target': {'node': 0, 'path': 'scale'}}]}]"

TEST(errors_give_their_location) {
    sample_begin_triangle();
    BYTES("SCALAR", 0, 1, 3);
    FLOATS("VEC3", 0, 0, 0, NAN, 0, 0, 0, 1, 0);
    FLOATS("VEC3", 0, 0, 1);
    FLOATS("SCALAR", 0, 2, 1);
    sample_accessor(
        "'bufferView': 0, 'byteOffset': 4, 'componentType': 5126, 'type': 'VEC3', 'count': 3");
    sample_accessor("'componentType': 5126, 'type': 'VEC3', 'count': 2000000000");
    sample_accessor(
        "'componentType': 5126, 'type': 'VEC3', 'count': 3, 'sparse': {'count': 3,"
        " 'indices': {'bufferView': 1, 'componentType': 5121}, 'values': {'bufferView': 0}}");
    BYTES("VEC4", 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1);
    const char *const cases[][2] = {
        {"'nodes': [{'mesh': 0}]",
         "m.gltf:2:12: nodes[0].mesh: there is no meshes[0]; the file has 0"},
        {"'nodes': [{'children': [-1]}]", "nodes[0].children[0]: expected an index"},
        {"'nodes': [{}, {'children': [2]}, {'children': [1, 0]}]", "nodes[2]: is its own ancestor"},
        {"'nodes': [{'children': [2]}, {'children': [2]}, {}]", "already a child of nodes[0]"},
        {"'nodes': [{'scale': [1, 1e39, 1]}]", "scale: expected 3 finite numbers"},
        {"'nodes': [7]", "nodes[0]: expected an object"},
        {"'nodes': {}", "nodes: expected a list"},
        {MESH("'attributes': {'POSITION': 0}, 'indices': 1"), "indices: names vertex 3 of 3"},
        {MESH("'attributes': {'POSITION': 0}, 'indices': 4"), "indices need 5121"},
        {MESH("'attributes': {'POSITION': 0}, 'mode': 7"), "mode: expected 0 to 6"},
        {MESH("'attributes': {'POSITION': 1}"), "POSITION: needs items of 3 numbers"},
        {MESH("'attributes': {'POSITION': 2}"), "accessors[2]: holds a position that is not"},
        {MESH("'attributes': {'POSITION': 0, 'NORMAL': 3}"), "NORMAL: has 1 items for 3 vertices"},
        {MESH("'attributes': {'POSITION': 5}"), "ends at byte 40 of a buffer view of 36"},
        {MESH("'attributes': {'POSITION': 6}"), "far more data than it holds"},
        {MESH("'attributes': {'POSITION': 7}"), "sparse.indices: names item 3 of 3"},
        {MESH("'attributes': {'POSITION': 0, 'JOINTS_0': 8}"), "WEIGHTS_0 beside it"},
        {MESH("'attributes': {'POSITION': 0, 'JOINTS_0': 8, 'WEIGHTS_0': 8}") ", 'skins': "
                                                                              "[{'joints': [0]}], "
                                                                              "'nodes': [{'mesh': "
                                                                              "0, 'skin': 0}]",
         "has 1 joints, but the mesh uses joint 1"},
        {MESH("'attributes': {'POSITION': 0}, 'material': 0") ", 'materials': [{'alphaMode': "
                                                              "'mask'}]",
         "did you mean \"MASK\""},
        {ANIMATED("'input': 4, 'output': 0"), "time runs backwards at key 2"},
        {ANIMATED("'input': 4, 'output': 3"), "has 1 items, but 3 keys need 3"},
        {"'extensionsRequired': ['MSFT_texture_dds']", "requires MSFT_texture_dds"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_sample_refused(cases[i][0], cases[i][1]);
    }
    write_text("old.gltf", "{\"asset\": {\"version\": \"1.0\"}}");
    assert_refused(sample_scene("old.gltf", ""), NULL, "is 1.0; gnomon reads glTF 2.0");
}

TEST(an_unknown_extension_that_is_only_used_warns_once) {
    sample_begin_triangle();
    const Strings *lines = &sample_open("'extensionsUsed': ['VENDOR_materials_fur', "
                                        "'KHR_materials_unlit', 'VENDOR_materials_fur']",
                                        "")
                                ->scene->warnings.lines;
    assert_int_equal(lines->count, 1);
    assert_contains(lines->items[0], "m.glb: VENDOR_materials_fur is not supported");
}

TEST(buffers_must_be_complete_local_files) {
    sample_begin_triangle();
    write_text("short.bin", "1234");
    write_text("folder/file", "");
    const char *const cases[][2] = {{"absent.bin", "buffers[0].uri: absent.bin: cannot read"},
                                    {"short.bin", "is 36, but there are only 4 bytes"},
                                    {"folder", "not an ordinary file"},
                                    {"https://gnomon.invalid/a.bin", "never uses the network"},
                                    {"//gnomon.invalid/a.bin", "never uses the network"},
                                    {"data:;base64,AA*A", "not valid base64"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        sample_write_with("m.gltf", TRIANGLE_MESH, cases[i][0], NULL);
        assert_refused(sample_scene("m.gltf", ""), NULL, cases[i][1]);
    }
}

// Returns a file that uses a little of every glTF feature.
static Buffer rich_file(void) {
    sample_begin_square();
    BYTES("VEC4", 0, 1, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0);
    FLOATS("SCALAR", 0, 1, 2, 3);
    sample_accessor(
        "'componentType': 5126, 'type': 'VEC3', 'count': 4, 'sparse': {'count': 3,"
        " 'indices': {'bufferView': 3, 'componentType': 5121}, 'values': {'bufferView': 0}}");
    sample_write(
        "m.glb",
        "'meshes': [{'weights': [1], 'primitives': [{'attributes': {" SQUARE_ATTRIBUTES
        ", 'JOINTS_0': 4, 'WEIGHTS_0': 4},"
        " 'indices': 3, 'mode': 5, 'material': 0, 'targets': [{'POSITION': 6, 'NORMAL': 1}]}]}],"
        "'materials': [{'normalTexture': {'index': 0, 'texCoord': 0}}], 'textures': [{'source': "
        "0}], 'images': [{'bufferView': 1}],"
        "'skins': [{'joints': [1, 2]}], 'scene': 0, 'scenes': [{'nodes': [0, 1]}],"
        "'cameras': [{'type': 'perspective', 'perspective': {'yfov': 1}}],"
        "'extensions': {'KHR_lights_punctual': {'lights': [{'type': 'spot'}]}},"
        "'nodes': [{'mesh': 0, 'skin': 0}, {'children': [2], 'camera': 0, 'extensions': "
        "{'KHR_lights_punctual': {'light': 0}}},"
        " {'mesh': 0, 'extensions': {'EXT_mesh_gpu_instancing': {'attributes': {'TRANSLATION': "
        "0}}}}],"
        "'animations': [{'samplers': [{'input': 5, 'output': 0}, {'input': 5, 'output': 5}], "
        "'channels': ["
        " {'sampler': 0, 'target': {'node': 2, 'path': 'scale'}}, {'sampler': 1, 'target': "
        "{'node': 0, 'path': 'weights'}}]}]");
    Buffer file = {0};
    Error error;
    assert_ok(file_read("m.glb", &file, &error), error);
    return file;
}

// Returns whether the file loads and a frame can be built. If not, the error must name the file.
static bool loads_and_builds_frame(const void *bytes, size_t size) {
    write_bytes("hurt.glb", bytes, size);
    LoadedScene loaded;
    Error error;
    bool ok = loaded_scene_open(&loaded, &(SceneRequest){"hurt.glb"}, &error);
    if (ok) {
        ok = frame_build(&loaded.frame, &loaded.camera, moment_at(1.5), &error);
        loaded_scene_close(&loaded);
    }
    REQUIRE(ok || (error.status == STATUS_INPUT && strstr(error.message, "hurt.glb")), "%s",
            error.message);
    return ok;
}

TEST(a_truncated_file_is_refused) {
    Buffer file = rich_file();
    assert_true(loads_and_builds_frame(file.data, file.size));
    for (size_t size = 0; size < file.size; size++) {
        assert_false(loads_and_builds_frame(file.data, size));
    }
    buffer_free(&file);
}

// Changing a digit keeps the JSON valid, so most of these mutations reach the checks after parsing.
TEST(a_corrupt_file_gives_a_frame_or_an_error) {
    Buffer file = rich_file();
    size_t outcomes[2] = {0};
    for (size_t at = 0; at < file.size; at++) {
        const char original = file.data[at];
        for (uint64_t round = 0; round < (isdigit((unsigned char)original) ? 4 : 1); round++) {
            const uint64_t bits = random_bits(at, round);
            file.data[at] = (char)(isdigit((unsigned char)original) ? '0' + bits % 10 : bits);
            outcomes[loads_and_builds_frame(file.data, file.size)]++;
        }
        file.data[at] = original;
    }
    assert_true(outcomes[0] > 500 && outcomes[1] > 200);
    buffer_free(&file);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(errors_give_their_location),
        cmocka_unit_test(an_unknown_extension_that_is_only_used_warns_once),
        cmocka_unit_test(buffers_must_be_complete_local_files),
        cmocka_unit_test(a_truncated_file_is_refused),
        cmocka_unit_test(a_corrupt_file_gives_a_frame_or_an_error),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
