// glTF's containers, accessors, primitives and compression.
#include "support/draco_sample.h"
#include "support/gltf_sample.h"
#include "support/run.h"

#define ONE_NODE ", 'nodes': [{'mesh': 0}]"

static const Mesh *mesh_of(const char *primitive) {
    return sample_open(text("'meshes': [{'primitives': [{%s}]}]" ONE_NODE, primitive), "")
        ->scene->drawables.items[0]
        .mesh;
}

static void assert_is_triangle(const char *path) {
    const vec3s corner = corner_at(open_scene(sample_scene(path, ""), NULL), 0, 0, 2);
    assert_vec3_near(corner, 0, 1, 0, 0);
}

TEST(data_may_be_binary_embedded_or_beside_the_file) {
    sample_begin_triangle();
    sample_write("a.GLB", TRIANGLE_MESH ONE_NODE);
    assert_is_triangle("a.GLB");
    sample_write("b.gltf", TRIANGLE_MESH ONE_NODE);
    assert_is_triangle("b.gltf");
    write_text("marked.gltf", text("\xef\xbb\xbf%s", read_text("b.gltf")));
    assert_is_triangle("marked.gltf");
    sample_write_with("in/c.gltf", TRIANGLE_MESH ONE_NODE, "my%20d%C3%A4ta.bin",
                      "in/my d\xc3\xa4ta.bin");
    assert_is_triangle("in/c.gltf");
    sample_write_with("d.gltf", TRIANGLE_MESH ONE_NODE, "100%25.bin", "100%25.bin");
    assert_is_triangle("d.gltf");
}

TEST(accessors_may_be_interleaved_and_normalized) {
    const struct {
        int16_t position[4];
        int8_t normal[4];
        uint16_t uv[2];
        uint8_t color[4];
    } vertices[] = {{{-300, 0, 0}, {0, -128, 0}, {0, 65535}, {255, 51, 0, 9}},
                    {{7, 0, 0}, {90, 0, 90}, {13107, 0}, {0}},
                    {{0, 9, 0}, {0, 0, 127}, {0}, {0}}};
    sample_begin();
    sample_view(vertices, sizeof vertices, "'byteStride': 20");
    const char *common = "'bufferView': 0, 'count': 3, 'byteOffset'";
    sample_accessor(text("%s: 0, 'componentType': 5122, 'type': 'VEC3'", common));
    sample_accessor(
        text("%s: 8, 'componentType': 5120, 'type': 'VEC3', 'normalized': true", common));
    sample_accessor(
        text("%s: 12, 'componentType': 5123, 'type': 'VEC2', 'normalized': true", common));
    sample_accessor(
        text("%s: 16, 'componentType': 5121, 'type': 'VEC3', 'normalized': true", common));
    const Mesh *mesh = mesh_of("'attributes': {" SQUARE_ATTRIBUTES ", 'COLOR_0': 3}");
    assert_vec3_near(mesh->positions[0], -300, 0, 0, 0);
    assert_vec3_near(mesh->positions[2], 0, 9, 0, 0);
    assert_vec3_near(mesh->normals[0], 0, -1, 0, 0);
    assert_vec3_near(mesh->normals[1], sqrt(0.5), 0, sqrt(0.5), 1e-6);
    assert_near(mesh->uvs[0].y, 0, 0);
    assert_near(mesh->uvs[1].x, 0.2, 1e-6);
    assert_near(mesh->uvs[1].y, 1, 0);
    assert_vec3_near(mesh->colors[0], 1, 0.2, 0, 1e-6);
    assert_near(mesh->colors[0].w, 1, 0);
}

TEST(sparse_items_replace_stored_ones_or_zeros) {
    sample_begin_triangle();
    BYTES("SCALAR", 2);
    FLOATS("VEC3", 5, 6, 7);
    const char *sparse =
        "'count': 3, 'componentType': 5126, 'type': 'VEC3', 'sparse': {'count': 1,"
        " 'indices': {'bufferView': 1, 'componentType': 5121}, 'values': {'bufferView': 2}}";
    sample_accessor(text("'bufferView': 0, %s", sparse));
    sample_accessor(sparse);
    for (int i = 0; i < 2; i++) {
        const Mesh *mesh = mesh_of(text("'attributes': {'POSITION': %d}", 3 + i));
        assert_vec3_near(mesh->positions[1], 1 - i, 0, 0, 0);
        assert_vec3_near(mesh->positions[2], 5, 6, 7, 0);
    }
}

TEST(every_primitive_mode_is_expanded_to_a_list) {
    static const struct {
        Primitive primitive;
        const char *corners;
    } modes[] = {{PRIMITIVE_POINTS, "01234"},       {PRIMITIVE_LINES, "0123"},
                 {PRIMITIVE_LINES, "0112233440"},   {PRIMITIVE_LINES, "01122334"},
                 {PRIMITIVE_TRIANGLES, "012"},      {PRIMITIVE_TRIANGLES, "012132234"},
                 {PRIMITIVE_TRIANGLES, "120230340"}};
    sample_begin();
    FLOATS("VEC3", 0, 0, 0, 1, 1, 0, 2, 0, 0, 3, 1, 0, 4, 0, 0);
    for (size_t mode = 0; mode < COUNT_OF(modes); mode++) {
        const Mesh *mesh = mesh_of(text("'attributes': {'POSITION': 0}, 'mode': %zu", mode));
        char corners[16] = "";
        for (size_t i = 0; i < mesh->index_count; i++) {
            corners[i] = (char)('0' + mesh->positions[mesh->indices[i]].x);
        }
        assert_string_equal(corners, modes[mode].corners);
        assert_int_equal(mesh->primitive, modes[mode].primitive);
        assert_int_equal(mesh->normals != NULL, mode >= 4);
    }
}

TEST(without_normals_triangles_are_flat) {
    sample_begin();
    FLOATS("VEC3", 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1);
    BYTES("SCALAR", 0, 1, 2, 0, 2, 3);
    const Mesh *mesh = mesh_of("'attributes': {'POSITION': 0}, 'indices': 1");
    assert_vec3_near(mesh->normals[mesh->indices[0]], 0, 0, 1, 0);
    assert_vec3_near(mesh->normals[mesh->indices[3]], 1, 0, 0, 0);
}

TEST(vertices_that_are_not_used_are_dropped) {
    sample_begin();
    FLOATS("VEC3", 99, 0, 0, 1, 0, 0, 99, 0, 0, 0, 2, 0, 0, 0, 3);
    SAMPLE_DATA(uint32_t, 5125, "SCALAR", "", 4, 1, 3);
    const Mesh *mesh = mesh_of("'attributes': {'POSITION': 0, 'NORMAL': 0}, 'indices': 1");
    assert_int_equal(mesh->vertex_count, 3);
    assert_vec3_near(mesh->bounds.max, 1, 2, 3, 0);
    assert_vec3_near(mesh->positions[mesh->indices[0]], 0, 0, 3, 0);
}

static const Mesh *normal_mapped_mesh(const char *attributes, int set) {
    write_png("n.png", 1, 1, (const uint8_t[]){128, 128, 255, 255});
    return sample_open(text("'meshes': [{'primitives': [{'attributes': {" SQUARE_ATTRIBUTES
                            "%s}, 'indices': 3, 'material': 0}]}],"
                            "'materials': [{'normalTexture': {'index': 0, 'texCoord': %d}}],"
                            "'textures': [{'source': 0}], 'images': [{'uri': 'n.png'}]" ONE_NODE,
                            attributes, set),
                       "")
        ->scene->drawables.items[0]
        .mesh;
}

TEST(tangents_are_read_or_generated_from_the_normal_map_uvs) {
    sample_begin_square();
    FLOATS("VEC4", 0, 1, 0, -1, 0, 1, 0, -1, 0, 1, 0, -1, 0, 1, 0, -1);
    FLOATS("VEC2", 0, 1, 1, 1, 1, 0, 1, 1); // UVs mirrored about the diagonal
    const Mesh *mesh = normal_mapped_mesh("", 0);
    const Hash generated_hash = mesh->hash;
    assert_int_equal(mesh->vertex_count, 4);
    assert_vec3_near(mesh->tangents[0], 1, 0, 0, 1e-6);
    assert_near(mesh->tangents[0].w, 1, 0);

    mesh = normal_mapped_mesh(", 'TANGENT': 4", 0);
    assert_vec3_near(mesh->tangents[0], 0, 1, 0, 0);
    assert_near(mesh->tangents[0].w, -1, 0);
    assert_true(mesh->hash != generated_hash);

    mesh = normal_mapped_mesh(", 'TEXCOORD_1': 5", 1);
    assert_int_equal(mesh->vertex_count, 6);
    for (int corner = 0; corner < 6; corner++) {
        const vec4s tangent = mesh->tangents[mesh->indices[corner]];
        assert_vec3_near(tangent, corner < 3, corner >= 3, 0, 1e-6);
        assert_near(tangent.w, corner < 3 ? 1 : -1, 0);
    }
}

TEST(vertices_that_are_split_for_tangents_keep_their_morphs_joints_and_colors) {
    sample_begin_square();
    FLOATS("VEC2", 0, 1, 1, 1, 1, 0, 1, 1); // UVs mirrored about the diagonal
    FLOATS("VEC3", 0, 0, 0.1F, 0, 0, 0.2F, 0, 0, 0.3F, 0, 0, 0.4F);
    BYTES("VEC4", 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0);
    FLOATS("VEC4", 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0);
    write_png("n.png", 1, 1, (const uint8_t[]){128, 128, 255, 255});
    // Only the variant has a normal map.
    LoadedScene *loaded = sample_open(
        "'meshes': [{'weights': [1], 'primitives': [{'attributes': {'POSITION': 0, 'NORMAL': 1,"
        " 'TEXCOORD_0': 4, 'COLOR_0': 5, 'JOINTS_0': 6, 'WEIGHTS_0': 7}, 'indices': 3,"
        " 'targets': [{'POSITION': 5}], 'extensions': {'KHR_materials_variants':"
        " {'mappings': [{'material': 0, 'variants': [0]}]}}}]}],"
        "'extensions': {'KHR_materials_variants': {'variants': [{'name': 'bumpy'}]}},"
        "'materials': [{'normalTexture': {'index': 0}}], 'textures': [{'source': 0}],"
        "'images': [{'uri': 'n.png'}], 'skins': [{'joints': [1, 2]}],"
        "'nodes': [{'mesh': 0, 'skin': 0}, {}, {'translation': [0, 0, 1]}]",
        "'variant': 'bumpy'");
    const Mesh *mesh = loaded->scene->drawables.items[0].mesh;
    assert_int_equal(mesh->vertex_count, 6);
    const double offsets[] = {0.1, 0.2, 0.3, 0.1, 0.3, 0.4};
    for (size_t i = 0; i < 6; i++) {
        assert_near(mesh->colors[mesh->indices[i]].z, offsets[i], 1e-6);
        assert_near(corner_at(loaded, 0, 0, i).z, offsets[i] + (i == 2 || i == 4), 1e-6);
    }
}

TEST(a_repeated_key_warns_and_its_last_value_counts) {
    sample_begin_triangle();
    sample_write("m.gltf", TRIANGLE_MESH ",\n'nodes': [{'mesh': 7, 'mesh': 0}]");
    assert_is_triangle("m.gltf");
    assert_contains(
        expect(0, "gnomon check m.gltf").err,
        "m.gltf: duplicate key \"mesh\" at line 3, column 23 of the JSON; using the last");
    const Strings *lines =
        &sample_open(TRIANGLE_MESH ONE_NODE ONE_NODE ONE_NODE, "")->scene->warnings.lines;
    assert_int_equal(lines->count, 1);
    assert_contains(lines->items[0], "m.glb: duplicate key \"nodes\"");
    assert_contains(lines->items[0], "and 1 more");
}

TEST(draco_data_is_decoded) {
    const float positions[] = {0, 0, 0, 3, 0, 0, 0, 2, 0, 3, 0, 0, 3, 2, 0, 0, 2, 0};
    const uint8_t colors[] = {0, 0, 0, 153, 0, 0, 0, 102, 0, 153, 0, 0, 153, 102, 0, 0, 102, 0};
    char packed[1024];
    const size_t size = draco_sample(positions, colors, 2, packed, sizeof packed);
    assert_true(size > 0);
    sample_begin();
    sample_view(packed, size, "");
    sample_view(packed, size / 2, "");
    sample_accessor("'count': 4, 'componentType': 5126, 'type': 'VEC3'");
    sample_accessor("'count': 4, 'componentType': 5121, 'type': 'VEC3', 'normalized': true");
#define DRACO(view, color)                                                                         \
    "'attributes': {'POSITION': 0, 'COLOR_0': 1}, 'extensions': {'KHR_draco_mesh_compression': "   \
    "{'bufferView': " #view ", 'attributes': {'POSITION': 0, 'COLOR_0': " #color "}}}"
    const Mesh *mesh = mesh_of(DRACO(0, 1));
    assert_int_equal(mesh->index_count, 6);
    assert_vec3_near(mesh->bounds.max, 3, 2, 0, 0);
    for (size_t i = 0; i < mesh->vertex_count; i++) {
        assert_vec3_near(mesh->colors[i], mesh->positions[i].x / 5, mesh->positions[i].y / 5, 0,
                         1e-6);
        assert_vec3_near(mesh->normals[i], 0, 0, 1, 1e-6);
    }
    assert_sample_refused("'meshes': [{'primitives': [{" DRACO(1, 1) "}]}]", "is damaged");
    assert_sample_refused("'meshes': [{'primitives': [{" DRACO(0, 7) "}]}]", "no such attribute");
}

TEST(quantized_and_meshopt_files_match_their_source) {
    write_text("s.obj", "v -0.8 -0.8 0\nv 0.8 -0.8 0\nv 0.8 0.8 0\nv -0.8 0.8 -1\n"
                        "vn 0.6 0 0.8\nvn 0 0.6 0.8\nf 1//1 2//1 3//2 4//2\n");
    const char *lit = "lights.0={'type': 'directional', 'direction': [-1, 0, -1]}";
    const char *diffuse = "'material': {'color': 1}";
    const char *const options[] = {"", "-c", "-cc", "-cc -noq"};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        expect(0, "gltfpack -i s.obj -o packed.gltf %s", options[i]);
        assert_contains(read_text("packed.gltf"),
                        i ? "EXT_meshopt_compression" : "KHR_mesh_quantization");
        const Image *source = render(sample_scene("s.obj", diffuse), lit);
        assert_true(image_pixel(source, 20, 20)[0] > 150);
        assert_int_equal(
            count_different(source, render(sample_scene("packed.gltf", diffuse), lit), 2), 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(data_may_be_binary_embedded_or_beside_the_file),
        cmocka_unit_test(accessors_may_be_interleaved_and_normalized),
        cmocka_unit_test(sparse_items_replace_stored_ones_or_zeros),
        cmocka_unit_test(every_primitive_mode_is_expanded_to_a_list),
        cmocka_unit_test(without_normals_triangles_are_flat),
        cmocka_unit_test(vertices_that_are_not_used_are_dropped),
        cmocka_unit_test(tangents_are_read_or_generated_from_the_normal_map_uvs),
        cmocka_unit_test(vertices_that_are_split_for_tangents_keep_their_morphs_joints_and_colors),
        cmocka_unit_test(a_repeated_key_warns_and_its_last_value_counts),
        cmocka_unit_test(draco_data_is_decoded),
        cmocka_unit_test(quantized_and_meshopt_files_match_their_source),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
