// OFF, and the normals that it shares with PLY.
#include "asset/mesh/faces.h"
#include "import/mesh_files.h"

#define SQUARE(more) "0 0 0 " more "\n2 0 0 " more "\n2 2 0 " more "\n0 2 0 " more "\n"
#define QUAD "4 0 1 2 3"

TEST(headers_are_read_in_every_form) {
    const char *const files[] = {
        "OFF\n4 1 0\n" SQUARE("") QUAD,
        "OFF4 1 0\n" SQUARE("") QUAD,
        "OFF 4 1 4\r\n" SQUARE("\r") QUAD,
        "4 1\n" SQUARE("") "4 0 1\n2 3\n",
        "# a\nOFF # b\n\n# c\n4 1 0# d\n" SQUARE("# e\n") QUAD " #f\n# g",
        "4OFF\n4 1 0\n0 0 0 1\n4 0 0 2\n1 1 0 .5\n0 2 0 1\n" QUAD,
        "nOFF\n2\n4 1 0\n0 0\n2 0\n2 2\n0 2\n" QUAD,
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const Mesh *mesh = load_text("a.off", files[i], NULL);
        assert_near(front_area(mesh), 4, 0);
        assert_null(mesh->colors);
    }
    const Mesh *mesh =
        load_text("a.off", "STCNOFF\n4 1 0\n" SQUARE("0 3 4 1 0 0 1 .25 .75") QUAD, NULL);
    assert_vec3_near(mesh->normals[0], 0, 0.6, 0.8, 1e-6);
    assert_color(mesh, 0, 255, 0, 0);
    assert_true(mesh->uvs[0].x == 0.25F && mesh->uvs[0].y == 0.75F);
}

TEST(colors_are_srgb_on_vertices_or_faces) {
    const char *const files[] = {
        "COFF\n4 1 0\n" SQUARE("204 102 51 255") QUAD,
        "COFF\n4 1 0\n" SQUARE("204 102 51 0") QUAD,
        "OFF\n4 1 0\n" SQUARE(".8 .4 .2") QUAD,
        "OFF\n4 1 0\n" SQUARE("") QUAD " 204 102 51",
        "COFF\n4 1 0\n" SQUARE("192 192 192 255") QUAD " .8 .4 .2 .75",
    };
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        load_text("a.off", files[i], NULL);
        assert_bytes(front_view("a.off"), 2, 5, 204, 102, 51, 255, 1);
    }
    write_text("a.off", "OFF\n4 2 0\n" SQUARE("") "3 0 2 3\n3 0 1 2 0 255 0\n");
    const Image *image = front_view("a.off");
    assert_linear(image, 1, 1, 0.8, 0.8, 0.8);
    assert_linear(image, 6, 6, 0, 1, 0);
    assert_null(load_text("a.off", "OFF\n4 1 0\n" SQUARE("") QUAD " 7", "colour map")->colors);
    assert_null(load_text("a.off", "COFF\n4 1 0\n" SQUARE("0 0 0 0") QUAD, NULL)->colors);
}

TEST(faces_may_be_large_and_concave) {
    enum { CORNERS = 300 };
    Buffer file = {0};
    buffer_printf(&file, "OFF\n%d 1 0\n", CORNERS);
    for (int i = 0; i < CORNERS; i++) {
        const double angle = 2 * M_PI * i / CORNERS;
        buffer_printf(&file, "%.17g %.17g 0\n", (1 + i % 2) * cos(angle), (1 + i % 2) * sin(angle));
    }
    for (int i = -1; i < CORNERS; i++) {
        buffer_printf(&file, "%d ", i < 0 ? CORNERS : i);
    }
    write_buffer("star.off", &file);
    const Mesh *mesh = load("star.off", NULL);
    assert_int_equal(mesh_triangle_count(mesh), CORNERS - 2);
    assert_near(front_area(mesh), CORNERS * sin(2 * M_PI / CORNERS), 1e-4);
}

TEST(points_and_lines_are_kept) {
    load_text("a.off", "OFF\n4 3 0\n0 0 0\n1 0 0\n0 1 0\n7 7 7\n1 3\n2 1 3\n3 0 1 2\n", NULL);
    assert_int_equal(last.model.parts.count, 3);
    for (Primitive kind = 0; kind < 3; kind++) {
        assert_int_equal(part_mesh(kind)->primitive, kind);
        assert_int_equal(part_mesh(kind)->index_count, 3 - kind);
    }
    assert_vec3_near(part_mesh(0)->bounds.max, 1, 1, 0, 0);
    assert_vec3_near(part_mesh(1)->bounds.min, 1, 0, 0, 0);
    assert_int_equal(load_text("a.off", "OFF\n4 0 0\n" SQUARE(""), NULL)->primitive,
                     PRIMITIVE_POINTS);
}

TEST(bare_meshes_get_normals_and_the_default_material) {
    const Mesh *mesh = load_text(
        "a.off", "OFF\n4 2 0\n0 0 0\n0 2 0\n-1 0 -0.2\n1 0 -0.2\n3 0 1 2\n3 1 0 3\n", NULL);
    const Material plain = material_default();
    assert_int_equal(mesh->vertex_count, 4);
    assert_vec3_near(mesh->normals[mesh->indices[0]], 0, 0, 1, 1e-3);
    assert_true(material_hash(part_material(0)) == material_hash(&plain));
}

// A terrain with scattered spikes. With `separate`, each triangle has vertices of its own.
static void write_terrain(FaceSet *set, uint32_t side, bool separate) {
    static const uint32_t STEPS[6][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 0}, {1, 1}, {0, 1}};
    for (uint32_t i = 0; i < side * side; i++) {
        const double height = random_unit(side, i) * (random_unit(1, i) < 0.1 ? 4 : 0.2);
        const uint32_t row = i / side;
        assert_true(ARRAY_PUSH(&set->positions, VEC3(i % side, row, height)));
    }
    for (uint32_t i = 0; i < 6 * (side - 1) * (side - 1); i++) {
        const uint32_t x = i / 6 % (side - 1) + STEPS[i % 6][0];
        const uint32_t y = i / 6 / (side - 1) + STEPS[i % 6][1];
        assert_true(ARRAY_PUSH(&set->corners, (Corner){y * side + x, NO_INDEX, NO_INDEX}));
        assert_true(i % 3 || ARRAY_PUSH(&set->faces, (Face){i, 3, 0, SMOOTHING_BY_ANGLE}));
    }
    Buffer file = {0};
    const size_t count = separate ? set->corners.count : set->positions.count;
    buffer_printf(&file, "OFF %zu %zu 0\n", count, set->faces.count);
    for (size_t i = 0; i < count; i++) {
        const vec3s at = set->positions.items[separate ? set->corners.items[i].position : i];
        buffer_printf(&file, "%.9g %.9g %.9g\n", at.x, at.y, at.z);
    }
    for (uint32_t i = 0; i < set->corners.count; i++) {
        buffer_printf(&file, "%s %u", i % 3 ? "" : "\n3",
                      separate ? i : set->corners.items[i].position);
    }
    write_buffer("terrain.off", &file);
}

TEST(triangles_get_the_normals_of_polygons_on_any_number_of_threads) {
    const uint32_t sides[] = {12, 13, 190};
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        FaceSet set = {0};
        write_terrain(&set, sides[i], i == 1);
        Part expected = {0};
        assert_true(faces_add_normals(&set) && faces_build_meshes(&set, &expected, 1));
        setenv("GNOMON_THREADS", "1", 1);
        const Hash alone = load("terrain.off", NULL)->hash;
        setenv("GNOMON_THREADS", "3", 1);
        const Mesh *mesh = load("terrain.off", NULL);
        unsetenv("GNOMON_THREADS");
        assert_true(mesh->hash == alone);
        assert_int_equal(mesh->vertex_count, expected.mesh.vertex_count);
        assert_true(mesh->vertex_count > set.positions.count);
        for (size_t k = 0; k < mesh->index_count; k++) {
            const vec3s at = corner_of(&expected.mesh, k);
            const vec4s normal = expected.mesh.normals[expected.mesh.indices[k]];
            assert_vec3_near(corner_of(mesh, k), at.x, at.y, at.z, 0);
            assert_vec3_near(mesh->normals[mesh->indices[k]], normal.x, normal.y, normal.z, 1e-3);
        }
        mesh_destroy(&expected.mesh);
        faces_destroy(&set);
    }
}

TEST(bad_files_give_a_one_line_error) {
    const char *const cases[][2] = {
        {"hello", "a.off:1: not an OFF file"},
        {"OFF BINARY\n", "binary OFF is not supported"},
        {"nOFF 5 1 0 0\n", "have 5 dimensions"},
        {"OFF\n4000000000 1 0\n0 0 0\n", "cut short: it has 1 of 4000000000 vertices"},
        {"OFF\n5000000000 1 0\n", "5000000000 is not a valid count of vertices"},
        {"OFF\n1 0 0\n0 0\n", "a.off:3: the line has too few numbers"},
        {"OFF\n4 2 0\n" SQUARE("") QUAD, "it has 1 of 2 faces"},
        {"OFF\n4 1 0\n" SQUARE("") "3 0 1 4", "a.off:7: a face names vertex 4, of only 4"},
        {"OFF\n4 1 0\n" SQUARE("") "3 0 -1 2", "-1 is not a valid vertex index"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_text("a.off", cases[i][0]);
        assert_load_fails("a.off", cases[i][1]);
    }
}

TEST(damaged_files_load_or_are_refused) {
    assert_damage_is_handled(project_path("tests/fuzz/samples/sample.off"), "damaged.off");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(headers_are_read_in_every_form),
        cmocka_unit_test(colors_are_srgb_on_vertices_or_faces),
        cmocka_unit_test(faces_may_be_large_and_concave),
        cmocka_unit_test(points_and_lines_are_kept),
        cmocka_unit_test(bare_meshes_get_normals_and_the_default_material),
        cmocka_unit_test(triangles_get_the_normals_of_polygons_on_any_number_of_threads),
        cmocka_unit_test(bad_files_give_a_one_line_error),
        cmocka_unit_test(damaged_files_load_or_are_refused),
    };
    return cmocka_run_group_tests(tests, scratch_enter, mesh_files_leave);
}
