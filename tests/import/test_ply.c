// PLY, as text and as binary.
#include "import/mesh_files.h"

#define XYZ "property float x\nproperty float y\nproperty float z\n"
#define COLOR(type, prefix)                                                                        \
    "property " type " " prefix "red\nproperty " type " " prefix "green\nproperty " type           \
    " " prefix "blue\n"
#define RGB COLOR("uchar", "")
#define FACES(count) "element face " #count "\nproperty list uchar int vertex_indices\n"
#define TEXT "ply\nformat ascii 1.0\n"
#define VERTICES(count) "element vertex " #count "\n" XYZ
#define END "end_header\n"
#define SQUARE(more) END "0 0 0 " more "\n2 0 0 " more "\n2 2 0 " more "\n0 2 0 " more "\n"
#define QUAD "4 0 1 2 3"

TEST(colors_are_srgb_in_every_type) {
    const char *const files[] = {
        TEXT VERTICES(4) RGB FACES(1) SQUARE("204 102 51") QUAD,
        TEXT VERTICES(4) COLOR("uchar", "diffuse_") FACES(1) SQUARE("204 102 51") QUAD,
        TEXT VERTICES(4) COLOR("int", "") FACES(1) SQUARE("204 102 51") QUAD,
        TEXT VERTICES(4) COLOR("char", "") FACES(1) SQUARE("-52 102 51") QUAD,
        TEXT VERTICES(4) COLOR("ushort", "") FACES(1) SQUARE("52428 26214 13107") QUAD,
        TEXT VERTICES(4) COLOR("float", "") FACES(1) SQUARE(".8 .4 .2") QUAD,
        TEXT VERTICES(4) COLOR("double", "") FACES(1) SQUARE("204 102 51") QUAD,
        TEXT VERTICES(4) FACES(1) RGB SQUARE("") QUAD " 204 102 51",
        TEXT VERTICES(4) FACES(1) "element material 1\n" COLOR("uchar", "diffuse_") SQUARE("") QUAD
        "\n204 102 51",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        load_text("a.PLY", files[i], NULL);
        assert_bytes(front_view("a.PLY"), 2, 5, 204, 102, 51, 255, 1);
    }
    assert_color(load_text("a.ply", TEXT VERTICES(4) RGB SQUARE("1 1 0"), NULL), 0, 1, 1, 0);
}

TEST(alpha_is_kept_unless_it_is_all_zero) {
    const Mesh *mesh =
        load_text("a.ply", TEXT VERTICES(4) RGB "property uchar alpha\n" SQUARE("9 9 9 51"), NULL);
    assert_near(mesh->colors[0].w, 0.2, 1e-6);
    assert_int_equal(material_alpha_mode(part_material(0)), ALPHA_OPAQUE);
    mesh =
        load_text("a.ply", TEXT VERTICES(4) RGB "property uchar alpha\n" SQUARE("9 9 9 0"), NULL);
    assert_near(mesh->colors[0].w, 1, 0);
}

static const struct {
    const char *name;
    size_t size;
} TYPES[] = {{"float", 4}, {"float64", 8}, {"char", 1},   {"int16", 2},  {"int", 4},
             {"int64", 8}, {"uint8", 1},   {"ushort", 2}, {"uint32", 4}, {"uint64", 8}};

static void put(Buffer *file, size_t type, int value, bool big_endian) {
    const union {
        float single;
        double wide;
        int64_t whole;
    } forms[] = {{.single = (float)value}, {.wide = value}, {.whole = value}};
    const char *bytes = (const char *)&forms[type < 2 ? type : 2];
    for (size_t i = 0; i < TYPES[type].size; i++) {
        buffer_append(file, &bytes[big_endian ? TYPES[type].size - 1 - i : i], 1);
    }
}

// The data starts with a 10, which is a line feed in the one-byte types.
static void write_binary(size_t type, bool big_endian, const char *eol, size_t count_type) {
    const char *name = TYPES[type].name;
    const char *lines[] = {"ply",
                           big_endian ? "format binary_big_endian 1.0"
                                      : "format binary_little_endian 1.0",
                           "element vertex 4",
                           "property @ x",
                           "property @ y",
                           "property list @ @ other",
                           "property @ z",
                           "element face 3",
                           count_type == type ? "property list @ @ vertex_index"
                                              : "property list uchar @ vertex_indices",
                           "end_header"};
    Buffer file = {0};
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        for (const char *at = lines[i]; *at; at++) {
            buffer_append(&file, *at == '@' ? name : at, *at == '@' ? strlen(name) : 1);
        }
        buffer_append_text(&file, eol);
    }
    for (int i = 0; i < 4; i++) {
        const int values[] = {i == 1 || i == 2 ? 12 : 10, i / 2 * 2, 2, 7, 7, type < 6 ? -3 : 3};
        for (size_t k = 0; k < COUNT_OF(values); k++) {
            put(&file, type, values[k], big_endian);
        }
    }
    const int faces[3][5] = {{3, 0, 1, 2}, {4, 0, 1, 2, 3}, {3, 0, 2, 3}};
    for (int i = 0; i < 3; i++) {
        for (int k = 0; k <= faces[i][0]; k++) {
            put(&file, k ? type : count_type, faces[i][k], big_endian);
        }
    }
    write_buffer("binary.ply", &file);
}

TEST(binary_data_is_read_in_every_type_and_byte_order) {
    const char *const eols[] = {"\n", "\r\n", "\r"};
    for (size_t type = 0; type < COUNT_OF(TYPES); type++) {
        for (size_t i = 0; i < 12; i++) {
            write_binary(type, i % 2, eols[i / 4], i & 2 ? type : 6);
            const Mesh *mesh = load("binary.ply", NULL);
            assert_vec3_near(mesh->bounds.min, 10, 0, type < 6 ? -3 : 3, 0);
            assert_near(front_area(mesh), 8, 0);
        }
    }
}

// Plain floats and triangles take a shorter path, and these fill several of the reader's blocks.
// Vertex i is at (i, i % 2, z), and triangle i is at i, i + 1 and i + 2, except for one corner.
static void write_ribbon(bool big_endian, float odd_z, int odd_index) {
    enum { FLOAT = 0, INT = 4, TRIANGLES = 30000, ODD = 25000 };
    Buffer file = {0};
    buffer_printf(&file, "ply\nformat binary_%s_endian 1.0\n" VERTICES(30002) FACES(30000) END,
                  big_endian ? "big" : "little");
    for (int i = 0; i < TRIANGLES + 2; i++) {
        put(&file, FLOAT, i, big_endian);
        put(&file, FLOAT, i % 2, big_endian);
        uint32_t z = 0;
        memcpy(&z, &(float){i == ODD ? odd_z : 0}, sizeof z);
        put(&file, INT, (int)z, big_endian);
    }
    for (int i = 0; i < TRIANGLES; i++) {
        buffer_append_text(&file, "\3");
        put(&file, INT, i == ODD ? odd_index : i, big_endian);
        put(&file, INT, i + 1 + i % 2, big_endian);
        put(&file, INT, i + 2 - i % 2, big_endian);
    }
    write_buffer("ribbon.ply", &file);
}

TEST(large_plain_files_are_read_and_checked) {
    for (int big_endian = 0; big_endian < 2; big_endian++) {
        write_ribbon(big_endian, 0.25F, 25000);
        const Mesh *mesh = load("ribbon.ply", NULL);
        assert_int_equal(mesh->index_count, 90000);
        for (size_t i = 0; i < 30000; i++) {
            assert_vec3_near(corner_of(mesh, 3 * i), i, i % 2, i == 25000 ? 0.25 : 0, 0);
        }
        assert_near(front_area(mesh), -30000, 0);
    }
    write_ribbon(false, NAN, 25000);
    assert_load_fails("ribbon.ply", "the position of vertex 25000 is not finite");
    write_ribbon(false, 0, 30002);
    assert_load_fails("ribbon.ply", "a face names vertex 30002, of only 30002");
}

TEST(text_is_read_as_exporters_write_it) {
    const char *const cases[][2] = {
        {TEXT "Created by Blender\nobj_info a\n" VERTICES(4) "property float confidence\n" FACES(1)
             SQUARE("1\n\ncomment a") "4 0 1\n2 3"},
        {TEXT FACES(1) VERTICES(4) END QUAD "\n0 0 0\n2 0 0\n2 2 0\n0 2 0"},
        {TEXT VERTICES(4) "element cell 1\nproperty list int int a\n" FACES(1)
             SQUARE("") "2 5 5\n" QUAD,
         "ignoring the \"cell\" elements"},
        {TEXT VERTICES(4) FACES(1) SQUARE("9") QUAD, "a.ply:10: the line has more numbers"},
        {TEXT VERTICES(4) FACES(1) "property int flags\n" SQUARE("") QUAD, "fewer numbers"},
        {TEXT VERTICES(4) FACES(1) SQUARE("") QUAD "\n" QUAD, "what follows the last element"},
        {TEXT VERTICES(4) "property float nx\nproperty float ny\nproperty float nz\n" FACES(1)
             SQUARE("-nan(ind) 1.#QNAN 0") QUAD,
         "normals are not finite"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const Mesh *mesh = load_text("a.ply", cases[i][0], cases[i][1]);
        assert_near(front_area(mesh), 4, 0);
        assert_vec3_near(mesh->normals[0], 0, 0, 1, 1e-6);
    }
}

TEST(strips_alternate_and_restart) {
    const Mesh *mesh = load_text(
        "a.ply",
        TEXT VERTICES(4) "element tristrips 1\nproperty list int int vertex_indices\n" SQUARE(
            "") "14 0 1 3 2 -1 0 1 2 -1 0 0 0 1 3",
        NULL);
    assert_int_equal(mesh_triangle_count(mesh), 4);
    assert_near(front_area(mesh), 8, 0);
}

#define TEXTURES "comment TextureFile red one.png \ncomment TextureFile maps\\Two.png\n"
#define CORNER_UVS "property list uchar float texcoord\n"
#define LEFT " 6 .25 .5 .25 .5 .25 .5"
#define RIGHT " 6 .75 .5 .75 .5 .75 .5"

TEST(textures_use_the_uvs_of_corners_or_vertices) {
    write_png("red one.png", 2, 1, (uint8_t[]){255, 0, 0, 255, 0, 255, 0, 255});
    write_png("maps/two.png", 1, 2, (uint8_t[]){255, 255, 0, 255, 0, 0, 255, 255});
    write_text("a.ply", TEXT TEXTURES VERTICES(4) FACES(2) CORNER_UVS RGB SQUARE(
                            "") "3 0 2 3" LEFT " 9 9 9\n3 0 1 2" RIGHT " 9 9 9");
    const Image *image = front_view("a.ply");
    assert_linear(image, 1, 1, 1, 0, 0);
    assert_linear(image, 6, 6, 0, 1, 0);

    write_text(
        "a.ply", TEXT TEXTURES VERTICES(4) FACES(2) CORNER_UVS
        "property int texnumber\n" SQUARE("") "3 0 2 3 0 -1\n3 0 1 2 6 .5 .75 .5 .75 .5 .75 1");
    image = front_view("a.ply");
    assert_linear(image, 1, 1, 0.8, 0.8, 0.8);
    assert_linear(image, 6, 6, 1, 1, 0);

    const char *const names[][2] = {{"s", "t"}, {"u", "v"}, {"texture_u", "texture_v"}};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        write_text("a.ply",
                   text(TEXT TEXTURES VERTICES(4) "property float %s\nproperty float %s\n" FACES(1)
                            SQUARE(".75 .5") QUAD,
                        names[i][0], names[i][1]));
        assert_linear(front_view("a.ply"), 1, 1, 0, 1, 0);
    }
    load_text("a.ply", TEXT TEXTURES VERTICES(4) FACES(1) SQUARE("") QUAD, "has no UVs");
}

TEST(faces_choose_their_materials) {
    load_text("a.ply",
              TEXT VERTICES(4) FACES(2) "property int material_index\nelement material 2\n" COLOR(
                  "float", "diffuse_")
                  COLOR("uchar", "specular_") "property float specular_power\n" SQUARE(
                      "") "3 0 2 3 1\n3 0 1 2 0\n1 0 0 0 0 0 0\n0 1 0 0 0 255 20",
              NULL);
    assert_int_equal(last.model.parts.count, 2);
    assert_vec3_near(part_material(0)->surface.color, 0, 1, 0, 1e-6);
    assert_vec3_near(part_material(0)->surface.specular, 0, 0, 1, 1e-6);
    assert_near(part_material(0)->surface.shininess, 20, 0);
    assert_vec3_near(part_material(1)->surface.color, 1, 0, 0, 1e-6);
}

TEST(points_and_edges_are_kept) {
    const Mesh *mesh = load_text(
        "a.ply", TEXT VERTICES(3) RGB END "1 2 3 255 0 0\nnan nan nan 0 0 0\n4 5 6 0 188 0\n",
        "1 of 3 points are not finite");
    assert_int_equal(mesh->primitive, PRIMITIVE_POINTS);
    assert_int_equal(mesh->index_count, 2);
    assert_null(mesh->normals);
    assert_vec3_near(corner_of(mesh, 1), 4, 5, 6, 0);
    assert_color(mesh, 1, 0, 188, 0);

    mesh = load_text(
        "a.ply",
        TEXT VERTICES(4) "property float nx\nproperty float ny\nproperty float nz\n" FACES(0)
            SQUARE("0 2 0"),
        NULL);
    assert_vec3_near(mesh->normals[3], 0, 1, 0, 0);

    mesh = load_text("a.ply",
                     TEXT VERTICES(4) "property float f_dc_0\nproperty float f_dc_1\nproperty "
                                      "float f_dc_2\n" SQUARE("0 9 -1"),
                     "Gaussian splats");
    assert_color(mesh, 0, 127.5, 255, 255 * (0.5 - 0.5 / sqrt(M_PI)));

    mesh = load_text(
        "a.ply",
        TEXT VERTICES(4) "element edge 1\nproperty int vertex1\nproperty int vertex2\n" RGB SQUARE(
            "") "1 2 0 9 255",
        NULL);
    assert_int_equal(mesh->primitive, PRIMITIVE_LINES);
    assert_vec3_near(corner_of(mesh, 1), 2, 2, 0, 0);
    assert_color(mesh, 1, 0, 9, 255);
}

TEST(georeferenced_files_keep_their_precision) {
    const Mesh *mesh = load_text(
        "a.ply", TEXT VERTICES(3) END "nan 0 0\n500032.01 5400000 7\n500032.21 5400000.2 7\n",
        "not finite");
    assert_vec3_near(last.model.origin, 500032, 5400000, 0, 0);
    assert_vec3_near(mesh->bounds.min, 0.01, 0, 7, 1e-6);
    assert_vec3_near(mesh->bounds.max, 0.21, 0.2, 7, 1e-6);
}

TEST(bad_files_give_a_one_line_error) {
    const char *const cases[][2] = {
        {"solid", "not a PLY file"},
        {"ply\nformat zip 1.0\n", "a.ply:2: unknown format \"zip\""},
        {TEXT "element vertex 1\nproperty real x\n", "a.ply:4: unknown type \"real\""},
        {TEXT VERTICES(1), "no \"end_header\""},
        {TEXT "element vertex 1\nproperty uint packed\n" END "0", "no \"x\" and \"y\""},
        {TEXT VERTICES(4) FACES(1) SQUARE("") "3 0 1 9\n", "a face names vertex 9, of only 4"},
        {TEXT VERTICES(3) FACES(1) END "0 0 0\ninf 0 0\n0 1 0\n3 0 1 2\n",
         "the position of vertex 1 is not finite"},
        {TEXT VERTICES(4) FACES(1) SQUARE(""), "cut short: it has 0 of 1 \"face\" elements"},
        {TEXT VERTICES(1) END "nan 0 0\n", "a.ply: no faces, lines or points"},
        {"ply\nformat binary_big_endian 1.0\n" VERTICES(4000000000) END "0123456789abc",
         "it has 1 of 4000000000"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_text("a.ply", cases[i][0]);
        assert_load_fails("a.ply", cases[i][1]);
    }
    expect(0, "(echo ply; yes element a 0 | head -n 1001) > a.ply; true");
    assert_load_fails("a.ply", "over 1000 kinds of element");
}

TEST(damaged_files_load_or_are_refused) {
    assert_damage_is_handled(project_path("tests/fuzz/samples/sample.ply"), "damaged.ply");
    assert_damage_is_handled(project_path("tests/fuzz/samples/binary.ply"), "damaged.ply");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(colors_are_srgb_in_every_type),
        cmocka_unit_test(alpha_is_kept_unless_it_is_all_zero),
        cmocka_unit_test(binary_data_is_read_in_every_type_and_byte_order),
        cmocka_unit_test(large_plain_files_are_read_and_checked),
        cmocka_unit_test(text_is_read_as_exporters_write_it),
        cmocka_unit_test(strips_alternate_and_restart),
        cmocka_unit_test(textures_use_the_uvs_of_corners_or_vertices),
        cmocka_unit_test(faces_choose_their_materials),
        cmocka_unit_test(points_and_edges_are_kept),
        cmocka_unit_test(georeferenced_files_keep_their_precision),
        cmocka_unit_test(bad_files_give_a_one_line_error),
        cmocka_unit_test(damaged_files_load_or_are_refused),
    };
    return cmocka_run_group_tests(tests, scratch_enter, mesh_files_leave);
}
