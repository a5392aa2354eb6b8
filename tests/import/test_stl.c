// STL, as text and as binary.
#include "import/mesh_files.h"

typedef float Triangle[3][3];

static const Triangle SQUARE[] = {{{0, 0, 0}, {2, 2, 0}, {0, 2, 0}},
                                  {{0, 0, 0}, {2, 0, 0}, {2, 2, 0}}};

// Two triangles that meet along the Y axis, in a ridge of 23 degrees.
static const Triangle ROOF[] = {{{0, 0, 0}, {0, 2, 0}, {-1, 0, -0.2F}},
                                {{0, 2, 0}, {0, 0, 0}, {1, 0, -0.2F}}};

#define LOOP "outer loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 2 2 0\nendloop\n"
#define FACET "facet normal 0 0 1\n" LOOP "endfacet\n"

typedef struct {
    char comment[80];
    uint32_t declared;
    uint16_t attributes[2]; // of even and odd triangles
    size_t spare;
} Binary;

static void write_binary(const char *path, Binary binary, const Triangle *triangles, size_t count) {
    Buffer file = {0};
    buffer_append(&file, binary.comment, 80);
    buffer_append(&file, &binary.declared, 4);
    for (size_t i = 0; i < count; i++) {
        buffer_append(&file, (float[3]){0}, 12);
        buffer_append(&file, triangles[i], sizeof triangles[i]);
        buffer_append(&file, &binary.attributes[i % 2], 2);
    }
    buffer_append(&file, (char[128]){0}, binary.spare);
    write_buffer(path, &file);
}

static void write_ascii(const char *path, const Triangle *triangles, size_t count) {
    Buffer file = {0};
    buffer_append_text(&file, "solid roof\r\n");
    for (size_t i = 0; i < count; i++) {
        buffer_append_text(&file, "facet normal 0 0 0\r\nouter loop\r\n");
        for (int k = 0; k < 3; k++) {
            const float *at = triangles[i][k];
            buffer_printf(&file, "vertex %.9g %.9g %.9g\r\n", at[0], at[1], at[2]);
        }
        buffer_append_text(&file, "endloop\r\nendfacet\r\n");
    }
    buffer_append_text(&file, "endsolid roof\r\n");
    write_buffer(path, &file);
}

TEST(facets_are_flat_and_have_the_default_material) {
    write_ascii("text.stl", ROOF, 2);
    write_binary("binary.stl", (Binary){"", 2}, ROOF, 2);
    const Material plain = material_default();
    for (int i = 0; i < 2; i++) {
        const Mesh *mesh = load(i ? "text.stl" : "binary.stl", NULL);
        assert_int_equal(mesh->vertex_count, 6);
        assert_near(mesh->normals[mesh->indices[0]].x, -0.2 / sqrt(1.04), 1e-3);
        assert_true(material_hash(part_material(0)) == material_hash(&plain));
        assert_string_equal(part_material(0)->name, "");
    }
}

TEST(text_is_read_as_exporters_write_it) {
    const char *const files[] = {
        "SOLID A\nFACET NORMAL 0 0 1\nOUTER LOOP\nVERTEX 0 0 0\nVERTEX 2 0 0\nVERTEX 2 2 "
        "0\nENDLOOP\nENDFACET\nENDSOLID A",
        "solid\nfacet normal -nan(ind) 1.#QNAN -1.#IND00\n" LOOP "endfacet\nendsolid\n",
        "\xef\xbb\xbf# note\n solid a # note\nfacet\n" LOOP "endfacet\nendsolid",
        "solid a b facet normal 0 0 1 outer loop vertex 0 0 0 vertex 2 0 0 vertex 2 2 0 endloop "
        "endfacet endsolid a",
        "solid vertex\rfacet normal 0 0 1\router loop\rvertex 0,0 -0 +0\rvertex 2.e0 0 "
        "0\rvertex\t.2E+001 20D-1 0\rend loop\rend facet\rend solid vertex\r\x1a",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_near(front_area(load_text("a.stl", files[i], NULL)), 2, 0);
    }
    static const char padded[] = "solid a\0\0\0\n" FACET "endsolid\0\0";
    write_bytes("a.stl", padded, sizeof padded);
    assert_near(front_area(load("a.stl", NULL)), 2, 0);
    assert_near(front_area(load_text("a.stl",
                                     "solid\nfacet\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex "
                                     "2 2 0\nvertex 0 2 0\nendloop",
                                     "\"endsolid\" is missing")),
                4, 0);
    assert_int_equal(
        load_text("a.stl",
                  "solid\n" FACET
                  "facet\nvertex nan 0 0\nvertex 1 0 0\nvertex 0 1 0\nendfacet\nendsolid",
                  "not finite")
            ->index_count,
        3);
    load_text("a.stl", "solid\ncolor 1 0 0\n" FACET "endsolid",
              "a.stl:2: ignoring the unknown word \"color\"");
}

TEST(each_solid_is_a_part) {
    load_text("a.stl",
              "solid lid one\n" FACET "endsolid\nsolid empty\nendsolid empty\nsolid\n" FACET FACET
              "solid base\n" FACET "endsolid base\n",
              NULL);
    const char *const names[] = {"lid", "", "base"};
    assert_int_equal(last.model.parts.count, 3);
    assert_int_equal(last.model.materials.count, 1);
    for (size_t i = 0; i < 3; i++) {
        assert_string_equal(last.model.parts.items[i].name, names[i]);
        assert_int_equal(part_mesh(i)->index_count, i == 1 ? 6 : 3);
    }
}

TEST(binary_files_may_have_spare_bytes_and_wrong_counts) {
    const struct {
        Binary binary;
        const char *warning;
    } cases[] = {
        {{"solid x", 2}},
        {{"solid x", 2, .spare = 1}},
        {{"", 2, .spare = 2}},
        {{"", 2, .spare = 100}, "ignoring 100 bytes"},
        {{"solid", 0}, "counts 0 triangles, but the file has 2"},
        {{"", 1}, "counts 1 triangles, but the file has 2"},
        {{"", UINT32_MAX}, "counts 4294967295 triangles, but the file has 2"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_binary("a.stl", cases[i].binary, SQUARE, 2);
        const Mesh *mesh = load("a.stl", cases[i].warning);
        assert_int_equal(mesh->index_count, 6);
        assert_near(front_area(mesh), 4, 0);
    }
}

TEST(colors_follow_each_convention) {
    const struct {
        Binary binary;
        int upper[3], lower[3];
    } cases[] = {
        {{"VisCAM", 2, {0xfc00, 0x8010}}, {255, 0, 0}, {0, 0, 132}},
        {{"VisCAM", 2, {0x83e0, 0x001f}}, {0, 255, 0}, {231, 231, 231}},
        {{"", 2, {0x2020, 0x2020}}, {231, 231, 231}, {231, 231, 231}},
        {{"COLOR=\xff\x80\0\xff", 2, {0x8000, 0xffff}}, {255, 128, 0}, {255, 128, 0}},
        {{"a COLOR=\xff\x80\0\xff", 2, {0x001f, 0x8000}}, {255, 0, 0}, {255, 128, 0}},
        {{"COLOR=\xff\x80\0\xff", 2, {0x7c00, 0}}, {0, 0, 255}, {0, 0, 0}},
        {{"COLOR=\xff\x80\0\xff", 2, {0, 0}}, {255, 128, 0}, {255, 128, 0}},
        {{"COLOR=\x7f\x7f\x7f MATERIAL=AAA", 2, {0x801f, 0xfc00}}, {255, 0, 0}, {0, 0, 255}},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_binary("a.stl", cases[i].binary, SQUARE, 2);
        const Image *image = front_view("a.stl");
        const int *upper = cases[i].upper;
        const int *lower = cases[i].lower;
        assert_bytes(image, 1, 1, upper[0], upper[1], upper[2], 255, 1);
        assert_bytes(image, 6, 6, lower[0], lower[1], lower[2], 255, 1);
    }
}

// The square from (0, 0) to (2, 2), folded into pleats whose sides slope at 45 degrees.
TEST(large_solids_share_vertices_and_are_drawn_flat) {
    enum { SIDE = 190, COUNT = 2 * SIDE * SIDE };
    static Triangle triangles[COUNT];
    for (size_t i = 0; i < COUNT; i++) {
        for (int k = 0; k < 3; k++) {
            const size_t x = i / 2 % SIDE + (SQUARE[i % 2][k][0] > 0);
            const size_t y = i / 2 / SIDE + (SQUARE[i % 2][k][1] > 0);
            const float zero = i % 3 ? 0.0F : -0.0F;
            const float at[] = {(float)x * 2 / SIDE, (float)y * 2 / SIDE,
                                x % 2 ? 2.0F / SIDE : zero};
            memcpy(triangles[i][k], at, sizeof at);
        }
    }
    write_binary("binary.stl", (Binary){"", COUNT}, triangles, COUNT);
    write_ascii("text.stl", triangles, COUNT);
    for (int file = 0; file < 2; file++) {
        const Mesh *mesh = load(file ? "text.stl" : "binary.stl", NULL);
        assert_true(mesh->flat && mesh->max_bulge == 0);
        assert_int_equal(mesh->vertex_count, (SIDE + 1) * (SIDE + 1));
        assert_int_equal(mesh->index_count, 3 * COUNT);
        for (size_t i = 0; i < mesh->index_count; i++) {
            const float *at = triangles[i / 3][i % 3];
            assert_vec3_near(corner_of(mesh, i), at[0], at[1], at[2], 0);
        }
    }
    Mesh *mesh = &last.model.parts.items[0].mesh;
    const Hash flat = mesh->hash;
    mesh->flat = false;
    mesh_finish(mesh);
    assert_true(mesh->hash != flat);
    const double lit = 0.8 * sqrt(0.5);
    assert_linear(front_view("binary.stl"), 3, 4, lit, lit, lit);
}

TEST(georeferenced_text_keeps_its_precision) {
    const Mesh *mesh = load_text("a.stl",
                                 "solid\nfacet\nvertex 500032.01 5400000 7\nvertex 500032.21 "
                                 "5400000 7\nvertex 500032.01 5400000.2 7\nendfacet\nendsolid",
                                 NULL);
    assert_vec3_near(last.model.origin, 500032, 5400000, 0, 0);
    assert_vec3_near(mesh->bounds.max, 0.21, 0.2, 7, 1e-6);
}

TEST(bad_files_give_a_one_line_error) {
    const char *const cases[][2] = {
        {"", "a.stl: the file is empty"},
        {"<html>", "a.stl:1: not an STL file"},
        {"solid a\nendsolid a\n", "a.stl: no faces"},
        {"solid\nfacet\nvertex 0 x 0", "a.stl:3: \"x\" is not a number"},
        {"solid\n" FACET "facet\nvertex 0 0 0\n", "cut short, inside a facet"},
        {"\1\2\3", "no whole header"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_text("a.stl", cases[i][0]);
        assert_load_fails("a.stl", cases[i][1]);
    }
    write_binary("a.stl", (Binary){"", 9, .spare = 7}, SQUARE, 2);
    assert_load_fails("a.stl", "it has 2 of 9 triangles");
    assert_load_fails("gone.stl", "cannot read: No such file");
    expect(0, "truncate -s 5G huge.stl && mkfifo pipe.stl");
    assert_load_fails("huge.stl", "limit of 4 GiB");
    assert_load_fails("pipe.stl", "not an ordinary file");
}

TEST(damaged_files_load_or_are_refused) {
    assert_damage_is_handled(project_path("tests/fuzz/samples/sample.stl"), "damaged.stl");
    assert_damage_is_handled(project_path("tests/fuzz/samples/binary.stl"), "damaged.stl");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(facets_are_flat_and_have_the_default_material),
        cmocka_unit_test(text_is_read_as_exporters_write_it),
        cmocka_unit_test(each_solid_is_a_part),
        cmocka_unit_test(binary_files_may_have_spare_bytes_and_wrong_counts),
        cmocka_unit_test(colors_follow_each_convention),
        cmocka_unit_test(large_solids_share_vertices_and_are_drawn_flat),
        cmocka_unit_test(georeferenced_text_keeps_its_precision),
        cmocka_unit_test(bad_files_give_a_one_line_error),
        cmocka_unit_test(damaged_files_load_or_are_refused),
    };
    return cmocka_run_group_tests(tests, scratch_enter, mesh_files_leave);
}
