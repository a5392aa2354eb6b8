// An input that exceeds a limit must be refused for that reason, before memory or time runs out.
// Every row of the table in docs/input.md is tested.
#include "support/gltf_sample.h"
#include "support/run.h"

#ifdef __SANITIZE_ADDRESS__
#define ULIMITS "ulimit -t 20; " // No memory limit, because ASan maps terabytes.
#else
#define ULIMITS "ulimit -t 20; ulimit -v 500000; "
#endif

static void assert_over_limit(const char *scene, const char *message) {
    write_text("s.json", scene);
    assert_contains(expect(2, ULIMITS "gnomon check s.json").err, message);
}

// Returns `start`, `count` copies of `item`, and `end`. `item` is a printf format that receives the
// copy's number, counted from 1, and then that number plus 1.
static const char *repeated(const char *start, const char *item, int count, const char *end) {
    static Buffer json;
    buffer_free(&json);
    buffer_append_text(&json, start);
    for (int i = 0; i < count; i++) {
        buffer_printf(&json, item, i + 1, i + 2);
    }
    buffer_append_text(&json, end);
    return buffer_text(&json);
}

static void assert_too_many(const char *start, const char *item, int count, const char *end,
                            const char *message) {
    assert_over_limit(repeated(start, item, count, end), message);
}

TEST(counts_and_sizes_are_limited) {
    assert_over_limit("{'image': {'size': [60001, 1]}}", "60000");
    assert_over_limit("{'image': {'size': [25000, 20001]}}", "limit of 500000000");
    assert_over_limit("{'ambient': 1.1e15}", "not 1.1e15");
    assert_over_limit("{'objects': [{'repeat': {'count': 100000}, 'children': [{'shape': 'box', "
                      "'repeat': {'count': 100000}}]}]}",
                      "2000000");
    assert_too_many("", "[", 300, "", "nested more than 256");
    assert_too_many("{'materials': {", "'m%d': 'm%d',", 33, "'m34': {}}}", "more than 32");
    assert_too_many("{'values': {", "'v%d': {'follow': 'v%d'},", 65, "'v66': 1}}", "more than 64");
    assert_too_many("{'lights': [", "{'type': 'point', 'position': [0, 1, 0]},", 81, "]}",
                    "limit of 80");
    assert_too_many("{'lights': [", "{'type': 'point', 'position': [0, 1, 0]},", 49, "]}",
                    "at most 48");
    assert_too_many("{'effects': [", "{'type': 'rain'},", 1001, "]}", "limit of 1000");
    assert_over_limit(
        "{'physics': {'min': -1, 'max': 1}, 'objects': [{'shape': 'sphere', 'bounce': {}, "
        "'repeat': {'count': 2000000}}]}",
        "at most 1000 balls");
    assert_over_limit("{'test': {'frames': [10000000]}}", "9999999");
    assert_contains(expect(2, ULIMITS "gnomon render s.json --frames 10000000").err, "9999999");
}

TEST(shape_vertices_are_counted_before_generation) {
    assert_over_limit("{'objects': [{'shape': 'sphere', 'segments': 2049}]}", "3 to 2048");
    const char *lathe = "{'objects': [{'shape': 'lathe', 'segments': 2000, 'profile': [";
    assert_too_many(lathe, "[1, %d],", 4001, "]}]}", "limit of 8000000");
    const char *tube = "{'objects': [{'shape': 'tube', 'segments': 2048, 'sag': 1, 'points': [";
    assert_too_many(tube, "[%d, 0, 0],", 500, "]}]}", "over 16000000");
    // Each sphere has 1023 x 2049 + 2 x 2048 vertices, so the 24th exceeds the limit.
    assert_too_many("{'objects': [", "{'shape': 'sphere', 'segments': 2048, 'radius': %d},", 30,
                    "]}", "objects[23].shape: takes the scene over the limit of 50000000");
    // Each tube has (17 + 2) x 2049 vertices.
    assert_too_many(
        "{'objects': [",
        "{'shape': 'tube', 'segments': 2048, 'sag': 1, 'points': [[0, 0, 0], [%d, 0, 0]]},", 1300,
        "]}", "objects[1284].shape: takes the scene over the limit of 50000000");
}

TEST(a_shape_is_not_refused_for_its_worst_case_size) {
    write_text("s.json", repeated("{'objects': [{'shape': 'tube', 'segments': 512, 'points': [",
                                  "[%d, 0, 0],", 1600, "]}]}"));
    expect(0, ULIMITS "gnomon check s.json");
}

TEST(parts_and_morphed_vertices_are_limited) {
    write_text("m.obj", repeated("v 0 0 0\nv 1 0 0\nv 0 1 0\n", "g %d\nf 1 2 3\n", 3, ""));
    assert_over_limit("{'objects': [{'model': 'm.obj', 'repeat': {'count': 1333334}}]}",
                      "limit of 4000000 parts");
    sample_begin_triangle();
    sample_accessor("'count': 100000, 'componentType': 5126, 'type': 'VEC3'");
    sample_write("m.glb",
                 repeated("'meshes': [{'weights': [1], 'primitives': [{'mode': 0, 'attributes': "
                          "{'POSITION': 1}, 'targets': [{'POSITION': 1}]}]}], 'nodes': [",
                          "{'mesh': 0},", 201, "{}]"));
    assert_over_limit("{'objects': [{'model': 'm.glb'}]}", "limit of 20000000 skinned or morphed");
}

// Headers of images with 16000 x 16000 pixels. Sixteen such textures fit within the limit.
#define HEADER(text)                                                                               \
    { text, sizeof(text) - 1 }
#define PNG_START "\x89PNG\r\n\x1a\n"
#define PNG_HEADER "\0\0\0\x0dIHDR\0\0\x3e\x80\0\0\x3e\x80\x08\x06\0\0\0"
static const struct {
    const char *bytes;
    size_t size;
} HEADERS[] = {
    HEADER(PNG_START PNG_HEADER),
    HEADER(PNG_START "\0\0\0\0spAm...." PNG_HEADER),
    HEADER("\xff\xd8\xff\xfe\0\x04.."
           "\xff\xc0\0\x0b\x08\x3e\x80\x3e\x80\x01\x01\x11\0\xff\xda\0\x08\x01\x01\0\0\x3f\0"),
    HEADER("RIFF\0\x10\0\0WEBPVP8L\0\x08\0\0\x2f\x7f\xfe\x9f\x0f\0\0\0"),
    HEADER("RIFF\0\x10\0\0WEBPVP8X\x0a\0\0\0\0\0\0\0\x7f\x3e\0\x7f\x3e\0"),
    HEADER("\xabKTX 20\xbb\r\n\x1a\n\0\0\0\0\x01\0\0\0\x80\x3e\0\0\x80\x3e\0\0"),
    HEADER("BM\0\0\0\0\0\0\0\0\x1a\0\0\0\x0c\0\0\0\x80\x3e\x80\x3e\x01\0\x18\0"),
    HEADER("\0\0\x0a\0\0\0\0\0\0\0\0\0\x80\x3e\x80\x3e\x18\0"),
};

TEST(textures_are_counted_from_their_headers) {
    const char *item = "{'shape': 'box', 'material': {'texture': 't%d'}},";
    for (size_t i = 0; i < COUNT_OF(HEADERS); i++) {
        assert_int_equal(image_measure(HEADERS[i].bytes, HEADERS[i].size), 16000 * 16000 * 4);
        for (size_t size = 0; size < HEADERS[i].size; size++) {
            assert_in_range(image_measure(HEADERS[i].bytes, size), 0, 16000 * 16000 * 4);
        }
    }
    for (size_t i = 1; i <= 17; i++) {
        write_bytes(text("t%zu", i), HEADERS[i % COUNT_OF(HEADERS)].bytes,
                    HEADERS[i % COUNT_OF(HEADERS)].size);
    }
    assert_too_many("{'objects': [", item, 17, "]}",
                    "s.json: objects[16].material.texture: t17 and the scene's other textures are "
                    "over the limit of 16 GiB");
    expect(0, "rm t1 && mkfifo t1");
    assert_too_many("{'objects': [", item, 17, "]}", "not an ordinary file");
}

TEST(a_huge_picture_is_not_decoded) {
    const char *scene = "{'objects': [{'shape': 'box', 'material': {'texture': 't.tga'}}]}";
    write_bytes("t.tga", "\0\0\x0a\0\0\0\0\0\0\0\0\0\x61\xea\x01\0\x18\0", 18);
    assert_over_limit(scene, "60001x1 is outside the limits");
    write_bytes("t.tga", "\0\0\x0a\0\0\0\0\0\0\0\0\0\xa8\x61\x21\x4e\x18\0", 18);
    assert_over_limit(scene, "25000x20001 is outside the limits");
    write_text("t.hdr", "#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y 12501 +X 20000\n");
    assert_over_limit("{'environment': 't.hdr'}", "250000000");
}

TEST(a_huge_file_is_not_read) {
    expect(
        0,
        "truncate -s 5G huge.obj huge.glb huge.stl huge.png && truncate -s 2G huge.json huge.gltf");
    assert_over_limit("{'objects': [{'model': 'huge.obj'}]}", "limit of 4 GiB");
    assert_over_limit("{'objects': [{'model': 'huge.glb'}]}", "limit of 4 GiB");
    assert_over_limit("{'objects': [{'model': 'huge.stl'}]}", "limit of 4 GiB");
    assert_over_limit("{'sky': 'huge.png'}", "limit of 4 GiB");
    assert_over_limit("{'objects': [{'model': 'huge.gltf'}]}", "limited to 2 GiB");
    assert_over_limit("{'camera': {'poses': 'huge.json'}}", "limited to 2 GiB");
    assert_contains(expect(2, ULIMITS "gnomon check huge.json").err, "limited to 2 GiB");
}

TEST(an_import_has_time_and_memory_limits) {
    write_text("m.raw", "0 0 0 1 0 0 0 1 0\n");
    assert_contains(expect(2, ULIMITS "GNOMON_IMPORT_SECONDS=1e-9 gnomon check m.raw").err,
                    "limit of 1e-09 s");
    expect(0, "truncate -s 64M big.raw");
    assert_contains(expect(2, ULIMITS "GNOMON_IMPORT_MIB=16 gnomon check big.raw").err,
                    "limit of 16 MiB");
}

TEST(devices_and_pipes_are_not_read) {
    expect(0, "mkfifo p.png p.obj p.glb p.stl p.json");
    const char *const scenes[] = {
        "{'objects': [{'shape': 'box', 'material': {'texture': '/dev/zero'}}]}",
        "{'objects': [{'shape': 'box', 'material': {'texture': 'p.png'}}]}",
        "{'objects': [{'model': 'p.obj'}]}",
        "{'objects': [{'model': 'p.glb'}]}",
        "{'objects': [{'model': 'p.stl'}]}",
        "{'environment': {'map': 'p.png'}}",
        "{'camera': {'poses': 'p.json'}}"};
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        assert_over_limit(scenes[i], "not an ordinary file");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_and_sizes_are_limited),
        cmocka_unit_test(shape_vertices_are_counted_before_generation),
        cmocka_unit_test(a_shape_is_not_refused_for_its_worst_case_size),
        cmocka_unit_test(parts_and_morphed_vertices_are_limited),
        cmocka_unit_test(textures_are_counted_from_their_headers),
        cmocka_unit_test(a_huge_picture_is_not_decoded),
        cmocka_unit_test(a_huge_file_is_not_read),
        cmocka_unit_test(an_import_has_time_and_memory_limits),
        cmocka_unit_test(devices_and_pipes_are_not_read),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
