#include "asset/model.h"
#include "import/cursor.h"
#include "import/import.h"
#include "support/check.h"
#include "support/scratch.h"

#include <stdio.h>
#include <time.h>

#define TRIANGLE "v 0 0 0\nv 1 0 0\nv 0 1 0\n"

// These are valid until the next load.
static Model model;
static TextureSet textures;
static Warnings warnings;
static Error error;

static bool try_load(const char *text) {
    model_destroy(&model);
    texture_set_destroy(&textures);
    strings_free(&warnings.lines);
    write_text("m.OBJ", text);
    return model_load(&model, "m.OBJ", &textures, &warnings, &error);
}

static const Mesh *load(const char *text) {
    assert_ok(try_load(text), error);
    return &model.parts.items[0].mesh;
}

static vec4s normal_at(const Mesh *mesh, size_t corner) {
    return mesh->normals[mesh->indices[corner]];
}

TEST(numbers_agree_with_the_c_library) {
    uint32_t seed = 1;
    for (int i = 0; i < 20000; i++) {
        seed = seed * 1664525 + 1013904223;
        char text[128];
        const double value = ldexp((int32_t)seed, (int)(seed >> 8) % 240 - 150);
        snprintf(text, sizeof text, i % 2 ? "%.*e" : "%+.*f", i % 31, value);
        float number;
        REQUIRE(cursor_try_number(&(Cursor){.at = text}, &number), "refused %s", text);
        assert_near(number, strtof(text, NULL), fabsf(number) * FLT_EPSILON);
    }
    const char *const bad[] = {"",   "-",     ".",   "1e",   "1e39", "1e99999999999",
                               "1,", "1,2,3", "0x1", "1.2.3"};
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        float number;
        REQUIRE(!cursor_try_number(&(Cursor){.at = bad[i]}, &number), "took %s", bad[i]);
    }
}

TEST(dialects_give_the_same_mesh) {
    const Hash clean = load("v 0 0 0\nv 1.5 0 0\nv 0 0.5 0\nf 1 2 3\n")->hash;
    const char *const dialects[] = {
        "\xef\xbb\xbfv 0 0 0\r\nv 1.5 0 0\r\nv 0 0.5 0\r\nf 1 2 3\r\n\x1a",
        "# C:\\\n  V\t0 0 0 1 # origin\rv +1,5 0. 0#x\rv 0 .5 0e5\rF -3 -2 -1",
        "v 0 0 \\\n 0\nv 15E-1 0\\ \n0\nv 0 0.5 0\nf 1/ 2// \\\n3\n",
        "f 1 2 3\nv 0 0 0\nv 1.5 0 0\nv 0 0.5 0\nv 9 9 9\n",
        "v 0 0 0\nv 1.5 0 0\nv 0 0.5 0\nvn 0 0 0\nvn 0 0 7\ns off\nf 1//1 2//2 3 3\n",
    };
    for (size_t i = 0; i < COUNT_OF(dialects); i++) {
        REQUIRE(load(dialects[i])->hash == clean, "differs: %s", dialects[i]);
        assert_int_equal(warnings.lines.count, 0);
    }
}

TEST(corners_share_vertices_only_when_equal) {
    const Mesh *mesh = load(TRIANGLE "v 1 1 0\nvt 0.25\nvt 0.5 0.75 0\nvn 0 3 4\n"
                                     "f 1/1/1 2/2/1 3//1\nf 2/2/1 4/1/1 3/1/1\n");
    assert_int_equal(mesh->vertex_count, 5);
    assert_int_equal(mesh->indices[3], mesh->indices[1]);
    assert_near(mesh->uvs[0].x, 0.25, 0);
    assert_near(mesh->uvs[1].y, 0.75, 0);
    assert_near(mesh->uvs[2].x, 0, 0);
    assert_vec3_near(mesh->normals[0], 0, 0.6, 0.8, 1e-6);
    assert_null(mesh->colors);
}

TEST(a_concave_face_is_triangulated_correctly) {
    const Mesh *mesh = load("v 0 0 0\nv 2 1 0\nv 4 0 0\nv 2 4 0\nf 1 2 3 4\n");
    assert_int_equal(mesh->index_count, 6);
    for (size_t i = 0; i < 6; i += 3) {
        const uint32_t *t = &mesh->indices[i];
        assert_true(t[0] == 1 || t[1] == 1 || t[2] == 1);
        assert_vec3_near(normal_at(mesh, i), 0, 0, 1, 1e-6);
    }
}

TEST(parts_merge_by_name_and_material) {
    write_text("a.mtl", "newmtl red\nnewmtl unused\nnewmtl blue\n");
    load(TRIANGLE "o car\nusemtl red\nf 1 2 3\ng left door\nf 1 2 3\ng empty\ng\nf 3 2 1\n"
                  "usemtl blue\nf 1 2 3\nmtllib a.mtl\n");
    assert_int_equal(model.parts.count, 3);
    assert_int_equal(model.materials.count, 2);
    const Part *parts = model.parts.items;
    assert_string_equal(parts[0].name, "car");
    assert_int_equal(parts[0].mesh.index_count, 6);
    assert_string_equal(parts[1].name, "left door");
    assert_string_equal(model.materials.items[parts[1].material].name, "red");
    assert_string_equal(model.materials.items[parts[2].material].name, "blue");
}

TEST(vertex_colors_are_srgb_and_get_a_white_material) {
    const char *const files[] = {"v 0 0 0\nv 1 0 0 1 0.4 0\nv 0 1 0\nf 1 2 3\ng b\nf 1 3 1\n",
                                 "v 0 0 0\nv 1 0 0 255 102 0\nv 0 1 0\nf 1 2 3\ng b\nf 1 3 1\n"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        const Mesh *mesh = load(files[i]);
        assert_vec3_near(mesh->colors[0], 1, 1, 1, 0);
        assert_vec3_near(mesh->colors[1], 1, pow(0.455 / 1.055, 2.4), 0, 1e-6);
        assert_near(mesh->colors[2].w, 1, 0);
        assert_near(model.materials.items[0].surface.color.x, 1, 0);
        assert_null(model.parts.items[1].mesh.colors);
        assert_near(model.materials.items[1].surface.color.x, 0.8, 1e-6);
    }
}

// Loads two triangles that meet along the Z axis but share no index. The first faces +Y, and the
// second is rotated by `degrees` towards +X. Returns the angle between +Y and the first triangle's
// normal on the shared edge.
static double fold(double degrees, double scale, const char *first, const char *second) {
    char text[512];
    const double angle = degrees * M_PI / 180;
    snprintf(
        text, sizeof text,
        "v 0 0 0\nv 0 0 %g\nv %g 0 0\nv -0 0 0\nv %g %g 0\nv 0 0 %g\n%s\nf 1 2 3\n%s\nf 4 5 6\n",
        -scale, -scale, 9 * scale * cos(angle), -9 * scale * sin(angle), -scale, first, second);
    const vec4s normal = normal_at(load(text), 0);
    return atan2f(normal.x, normal.y) * 180 / M_PI;
}

TEST(smoothing_follows_groups_or_else_the_angle) {
    const double scales[] = {1e-20, 1e-3, 1, 1e3, 1e20};
    for (size_t i = 0; i < COUNT_OF(scales); i++) {
        assert_near(fold(38, scales[i], "", ""), 19, 0.02);
        assert_near(fold(42, scales[i], "", ""), 0, 0.02);
        assert_near(fold(100, scales[i], "s 1", ""), 50, 0.02);
        assert_near(fold(10, scales[i], "s 1", "s 2"), 0, 0.02);
        assert_near(fold(10, scales[i], "", "s 1"), 0, 0.02);
        assert_near(fold(10, scales[i], "s off", ""), 0, 0.02);
        assert_near(fold(10, scales[i], "s 0", ""), 0, 0.02);
    }
}

TEST(normals_do_not_depend_on_triangulation) {
    // A cube's corner, with one side in two triangles and one a quad.
    const Mesh *mesh = load("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 5 2 0\nv 0 3 3\ns 1\n"
                            "f 1 2 5\nf 1 5 3\nf 1 3 6 4\nf 1 4 2\n");
    assert_vec3_near(normal_at(mesh, 0), sqrt(1 / 3.0), sqrt(1 / 3.0), sqrt(1 / 3.0), 2e-4);
}

TEST(back_to_back_faces_keep_both_normals) {
    const Mesh *mesh = load(TRIANGLE "s 1\nf 1 2 3\nf 3 2 1\nf 1 1 2\n");
    assert_vec3_near(normal_at(mesh, 0), 0, 0, 1, 1e-6);
    assert_vec3_near(normal_at(mesh, 3), 0, 0, -1, 1e-6);
    assert_near(glms_vec3_norm(glms_vec3(normal_at(mesh, 6))), 1, 1e-6);
}

TEST(a_sliver_faces_the_way_it_is_wound) {
    const Mesh *mesh = load("v 0 0 0\nv 1 0 0\nv 0.5 1e-9 0\ns 1\nf 1 2 3\n");
    for (size_t i = 0; i < 3; i++) {
        assert_vec3_near(normal_at(mesh, i), 0, 0, 1, 1e-6);
    }
}

// Loads a cone whose sides slope at 45 degrees, with a flat base.
static const Mesh *load_cone(int sides, const char *smoothing) {
    Buffer text = {0};
    buffer_printf(&text, "%s\nv 0 1 0\n", smoothing);
    for (int i = 0; i < sides; i++) {
        buffer_printf(&text, "v %.9g 0 %.9g\nf %d %d 1\n", cos(2 * M_PI * i / sides),
                      -sin(2 * M_PI * i / sides), i + 2, (i + 1) % sides + 2);
    }
    buffer_append_text(&text, "f");
    for (int i = sides; i > 0; i--) {
        buffer_printf(&text, " %d", i + 1);
    }
    const Mesh *mesh = load(buffer_text(&text));
    buffer_free(&text);
    return mesh;
}

TEST(gentle_edges_are_smoothed_beside_sharp_ones_in_linear_time) {
    const clock_t start = clock();
    const Mesh *mesh = load_cone(60000, "");
    assert_vec3_near(normal_at(mesh, 0), M_SQRT1_2, M_SQRT1_2, 0, 1e-3);
    assert_vec3_near(normal_at(mesh, 2), 0, 1, 0, 1e-3);
    assert_vec3_near(normal_at(mesh, mesh->index_count - 1), 0, -1, 0, 1e-6);
    assert_int_equal(mesh->vertex_count, 2 * 60000 + 1);
    assert_int_equal(load_cone(60000, "s off")->vertex_count, 4 * 60000);
    assert_in_range((clock() - start) / CLOCKS_PER_SEC, 0, 5);
}

TEST(errors_name_the_line_and_the_cause) {
    const char *const cases[][2] = {
        {"", "m.OBJ:1: the file ends with no faces"},
        {TRIANGLE "curv 0 1 1 2\n",
         "m.OBJ:4: the file ends with no faces, lines or points; export"},
        {TRIANGLE "f 1 2\n", "m.OBJ:4: the file ends with no faces"},
        {TRIANGLE "l 1 7\n", "m.OBJ:4: the file ends with no faces"},
        {TRIANGLE "v 0 0 -1.#IND\nf 1 2 3\n", "m.OBJ:4: \"-1.#IND\" is not a finite number"},
        {"vn 0 0 nanny\n", "m.OBJ:1: \"nanny\" is not a finite number"},
        {TRIANGLE "f 1 2 4\nf 1 2 9\n", "m.OBJ:4: there is no vertex 4: the file has 3"},
        {TRIANGLE "f 1 \\\n2 0\n", "m.OBJ:5: there is no vertex 0"},
        {TRIANGLE "f 1 2 -4\n", "m.OBJ:4: there is no vertex -4"},
        {TRIANGLE "f 1 2 4294967297\n", "m.OBJ:4: there is no vertex 4294967297"},
        {TRIANGLE "f 1 2 3.5\n", "m.OBJ:4: \"3.5\" is not a corner"},
        {TRIANGLE "f 1 2 99999999999999999999\n", "9\" is not a corner"},
        {"\nv 0 nan 0\n", "m.OBJ:2: \"nan\" is not a finite number"},
        {"vn 0 1\n", "m.OBJ:1: expected 3 numbers, found 2"},
        {"s smooth\n", "m.OBJ:1: \"smooth\" is not a smoothing group"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_false(try_load(cases[i][0]));
        assert_contains(error.message, cases[i][1]);
        assert_int_equal(model.parts.count, 0);
    }
    assert_false(model_load(&model, "m.skp", &textures, &warnings, &error));
    assert_contains(error.message, "m.skp: unknown model format");
}

TEST(skipped_statements_warn_once_for_each_kind) {
    load(TRIANGLE "l 1\nl 2\n\ncstype bezier\ncurv 0 1 1 2\nf 1 2\nwhat\nf 1 2 3\nlod 1\n");
    const char *const expected[] = {"m.OBJ:4: \"l\": lines with fewer",
                                    "m.OBJ:7: \"cstype\": free-form", "m.OBJ:9: \"f\": faces with",
                                    "m.OBJ:10: \"what\": unknown"};
    assert_int_equal(warnings.lines.count, COUNT_OF(expected));
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        assert_contains(warnings.lines.items[i], expected[i]);
    }
}

TEST(a_truncated_file_loads_or_gives_a_located_error) {
    const char whole[] = TRIANGLE "v 1 1 1e-1 1 0 0\nvt 0 1\nvn 0 0 1\ng a #1\ns 2\n"
                                  "f 1/1/1 2//1 \\\n-1 3/1\nl 1 2/1 3\np 4\nusemtl b\nf 1 2 3";
    for (size_t size = 0; size < sizeof whole; size++) {
        char text[sizeof whole] = {0};
        if (try_load(memcpy(text, whole, size))) {
            assert_true(model.parts.items[0].mesh.index_count >= 1);
        } else {
            assert_contains(error.message, "m.OBJ:");
        }
    }
    assert_int_equal(model.parts.count, 4);
}

static void assert_one_warning(const char *part) {
    assert_int_equal(warnings.lines.count, 1);
    assert_contains(warnings.lines.items[0], part);
}

TEST(values_that_are_not_finite_cost_a_warning) {
    const char *const words[] = {"nan",       "-nan(ind)", "NaN",       "+inf",
                                 "-Infinity", "1.#QNAN",   "-1.#IND00", "1.#INF",
                                 "1,#QNAN0",  "-1.#J",     "1e39"};
    const Hash clean = load(TRIANGLE "f 1 2 3\n")->hash;
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        char text[256];
        snprintf(text, sizeof text, TRIANGLE "vn %s 1 0\nvn 0 1 %s\nf 1//1 2//2 3//2\n", words[i],
                 words[i]);
        REQUIRE(load(text)->hash == clean, "differs: %s", text);
        assert_one_warning("m.OBJ:4: a normal is not finite");

        snprintf(text, sizeof text, "v 0 0 0 255 %s 0\nv 1 0 0 1 0 0\nv 0 1 0\nf 1 2 3\n",
                 words[i]);
        const Mesh *mesh = load(text);
        assert_vec3_near(mesh->colors[0], 1, 1, 1, 0);
        assert_vec3_near(mesh->colors[1], 1, 0, 0, 1e-6);
        assert_one_warning("m.OBJ:1: a vertex colour is not finite");

        snprintf(text, sizeof text, TRIANGLE "vt %s 0.5\nf 1/1 2/1 3/1\n", words[i]);
        mesh = load(text);
        assert_near(mesh->uvs[0].x, 0, 0);
        assert_near(mesh->uvs[0].y, 0.5, 0);
        assert_one_warning("m.OBJ:4: a texture coordinate is not finite");
    }
    assert_near(load(TRIANGLE "vt 0 1.#index\nf 1/1 2/1 3/1\n")->uvs[0].y, 1, 0);
}

TEST(indices_of_missing_uvs_and_normals_cost_a_warning) {
    const char *const cases[][2] = {
        {TRIANGLE "f 1/1 2/2 3/3\n", "m.OBJ:4: there is no texture coordinate 1: the file has 0"},
        {TRIANGLE "f 1/0 2/0 3/0\n", "m.OBJ:4: there is no texture coordinate 0"},
        {TRIANGLE "f 1//-1 2//-1 3//9\n", "m.OBJ:4: there is no normal -1"},
        {TRIANGLE "vn 0 0 1\nf 1//1 2//2 3//4294967297\n", "m.OBJ:5: there is no normal"},
    };
    const Hash clean = load(TRIANGLE "f 1 2 3\n")->hash;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        REQUIRE(load(cases[i][0])->hash == clean, "differs: %s", cases[i][0]);
        assert_one_warning(cases[i][1]);
    }
}

TEST(lines_and_points_are_parts_after_the_faces) {
    load(TRIANGLE "vt 0.5 1\ng a\nl 1/1 2 -1\np 4 2\nf 1 2 3\nl 3 4\nv 5 6 7 1 0 0\n");
    assert_int_equal(warnings.lines.count, 0);
    assert_int_equal(model.parts.count, 3);
    assert_int_equal(model.parts.items[0].mesh.primitive, PRIMITIVE_TRIANGLES);
    const Mesh *lines = &model.parts.items[1].mesh;
    assert_string_equal(model.parts.items[1].name, "a");
    assert_int_equal(lines->primitive, PRIMITIVE_LINES);
    assert_int_equal(lines->index_count, 6);
    const float ys[] = {0, 0, 0, 1, 1, 6};
    for (size_t i = 0; i < COUNT_OF(ys); i++) {
        assert_near(lines->positions[lines->indices[i]].y, ys[i], 0);
    }
    assert_near(lines->uvs[0].x, 0.5, 0);
    assert_null(lines->normals);
    const Mesh *points = &model.parts.items[2].mesh;
    assert_int_equal(points->primitive, PRIMITIVE_POINTS);
    assert_int_equal(points->index_count, 2);
    assert_vec3_near(points->positions[0], 5, 6, 7, 0);
    assert_vec3_near(points->colors[0], 1, 0, 0, 1e-6);
}

TEST(a_broken_line_costs_only_itself) {
    const char *const files[] = {TRIANGLE "l 1 2 9 3\n", TRIANGLE "l 1 2 0 3\np -7\n",
                                 TRIANGLE "l 1 2 x 3\n"};
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        assert_int_equal(load(files[i])->index_count, 2);
        assert_int_equal(model.parts.count, 1);
        assert_one_warning("such lines and points are not drawn");
        assert_contains(warnings.lines.items[0], "m.OBJ:4: ");
    }
}

TEST(bare_vertices_are_a_point_cloud) {
    const Mesh *mesh =
        load("o a\nvn 0 2 0\nv 1 2 3 255 0 0\nvn 1 0 0\nv 0 nan 0\nvn 0 0 1\nv 4 5 6 0 255 0\n"
             "vn 0 0 0\nv 0 0 0\no b\nvn 1 0 0\nv 7 8 9\no empty\n");
    assert_one_warning("m.OBJ:5: a position is not finite");
    assert_int_equal(model.parts.count, 2);
    assert_string_equal(model.parts.items[1].name, "b");
    assert_int_equal(mesh->primitive, PRIMITIVE_POINTS);
    assert_int_equal(mesh->index_count, 3);
    assert_vec3_near(mesh->positions[1], 4, 5, 6, 0);
    assert_vec3_near(mesh->colors[1], 0, 1, 0, 1e-6);
    assert_vec3_near(mesh->normals[0], 0, 1, 0, 0);
    assert_vec3_near(mesh->normals[1], 0, 0, 1, 0);
    assert_vec3_near(mesh->normals[2], 0, 0, 1, 0);
    assert_null(load(TRIANGLE "vn 0 0 1\n")->normals);
    assert_one_warning("3 vertices but 1 normals");
}

TEST(georeferenced_positions_keep_their_precision) {
    const Mesh *mesh = load(
        "v 500000.001 -5400000.002 30.5\nv 500000.2 -5400000 0\nv 500000 -5400000.2 0\nf 1 2 3\n");
    assert_vec3_near(model.origin, 500032, -5400000, 0, 0);
    assert_vec3_near(mesh->positions[0], -31.999, -0.002, 30.5, 2e-6);
    assert_vec3_near(mesh->positions[2], -32, -0.2, 0, 2e-6);
    mesh = load("v nan 0 0\nv 6400000.25 0 0\n");
    assert_near(model.origin.x, 6400000, 0);
    assert_near(mesh->positions[0].x, 0.25, 0);

    mesh = load("v 0.1 -0 65535.7\nv 1e6 0 0\nv 0 1 0\nf 1 2 3\n");
    assert_vec3_near(model.origin, 0, 0, 0, 0);
    assert_vec3_near(mesh->positions[0], 0.1F, 0, 65535.7F, 0);
    assert_true(signbit(mesh->positions[0].y));
}

TEST(mutated_files_give_valid_meshes_or_a_located_error) {
    const char whole[] =
        TRIANGLE "v 1 1 nan 1 0 0\nvt 0 1\nvn 0 0 1\ng a\nl 1/1 2 4\np 3//1 -1\nf 1/1/1 2/2 3//2\n";
    const char alphabet[] = "0123459-/# \n\nvlpf";
    uint32_t seed = 7;
    for (int i = 0; i < 2000; i++) {
        char text[sizeof whole];
        memcpy(text, whole, sizeof whole);
        if (i % 4 != 0) {
            memset(strstr(text, "nan"), '1', 3);
        }
        for (int edit = 0; edit <= i % 3; edit++) {
            seed = seed * 1664525 + 1013904223;
            text[(seed >> 8) % (sizeof whole - 1)] = alphabet[(seed >> 24) % (sizeof alphabet - 1)];
        }
        if (!try_load(text)) {
            assert_contains(error.message, "m.OBJ:");
        }
        for (size_t p = 0; p < model.parts.count; p++) {
            const Mesh *mesh = &model.parts.items[p].mesh;
            assert_true(mesh->index_count > 0);
            for (size_t k = 0; k < mesh->index_count; k++) {
                assert_true(mesh->indices[k] < mesh->vertex_count);
                assert_true(isfinite(glms_vec3_norm(mesh->positions[mesh->indices[k]])));
            }
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_agree_with_the_c_library),
        cmocka_unit_test(dialects_give_the_same_mesh),
        cmocka_unit_test(corners_share_vertices_only_when_equal),
        cmocka_unit_test(a_concave_face_is_triangulated_correctly),
        cmocka_unit_test(parts_merge_by_name_and_material),
        cmocka_unit_test(vertex_colors_are_srgb_and_get_a_white_material),
        cmocka_unit_test(smoothing_follows_groups_or_else_the_angle),
        cmocka_unit_test(normals_do_not_depend_on_triangulation),
        cmocka_unit_test(back_to_back_faces_keep_both_normals),
        cmocka_unit_test(a_sliver_faces_the_way_it_is_wound),
        cmocka_unit_test(gentle_edges_are_smoothed_beside_sharp_ones_in_linear_time),
        cmocka_unit_test(errors_name_the_line_and_the_cause),
        cmocka_unit_test(skipped_statements_warn_once_for_each_kind),
        cmocka_unit_test(a_truncated_file_loads_or_gives_a_located_error),
        cmocka_unit_test(values_that_are_not_finite_cost_a_warning),
        cmocka_unit_test(indices_of_missing_uvs_and_normals_cost_a_warning),
        cmocka_unit_test(lines_and_points_are_parts_after_the_faces),
        cmocka_unit_test(a_broken_line_costs_only_itself),
        cmocka_unit_test(bare_vertices_are_a_point_cloud),
        cmocka_unit_test(georeferenced_positions_keep_their_precision),
        cmocka_unit_test(mutated_files_give_valid_meshes_or_a_located_error),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
