#include "asset/shapes/shape.h"
#include "asset/shapes/tube.h"
#include "base/array.h"
#include "support/check.h"

static Mesh build(ShapeKind kind, int segments) {
    const Shape shape = {.kind = kind,
                         .size = {{2, 4, 6}},
                         .radius = 2,
                         .height = 3,
                         .tube_radius = 0.5F,
                         .segments = segments};
    Mesh mesh = {0};
    Error error;
    size_t counted = 0;
    assert_ok(shape_build(&shape, &mesh, &error) && shape_count_vertices(&shape, &counted, &error),
              error);
    assert_int_equal(counted, mesh.vertex_count);
    return mesh;
}

static vec3s corner(const Mesh *mesh, size_t index) {
    return mesh->positions[mesh->indices[index]];
}

static const ShapeKind SOLIDS[] = {SHAPE_BOX, SHAPE_SPHERE, SHAPE_CYLINDER, SHAPE_CONE,
                                   SHAPE_TORUS};

TEST(solids_have_the_expected_volume_and_bounds) {
    const double volumes[] = {48, 4 * M_PI * 8 / 3, M_PI * 4 * 3, M_PI * 4, 2 * M_PI * M_PI * 0.5};
    const vec3s extents[] = {
        {{1, 2, 3}}, {{2, 2, 2}}, {{2, 1.5F, 2}}, {{2, 1.5F, 2}}, {{2.5F, 0.5F, 2.5F}}};
    for (size_t s = 0; s < COUNT_OF(SOLIDS); s++) {
        Mesh mesh = build(SOLIDS[s], 128);
        double volume = 0;
        for (size_t i = 0; i < mesh.index_count; i += 3) {
            const vec3s area = glms_vec3_cross(corner(&mesh, i + 1), corner(&mesh, i + 2));
            volume += glms_vec3_dot(corner(&mesh, i), area) / 6;
        }
        assert_near(volume / volumes[s], 1, 0.003);
        assert_vec3_near(mesh.bounds.max, extents[s].x, extents[s].y, extents[s].z, 0);
        assert_vec3_near(mesh.bounds.min, -extents[s].x, -extents[s].y, -extents[s].z, 0);
        assert_int_equal(mesh.is_box, SOLIDS[s] == SHAPE_BOX);
        mesh_destroy(&mesh);
    }
}

static int count_edges(const Mesh *mesh, vec3s from, vec3s to) {
    int count = 0;
    for (size_t i = 0; i < mesh->index_count; i++) {
        count += glms_vec3_eqv(corner(mesh, i), from) &&
                 glms_vec3_eqv(corner(mesh, i / 3 * 3 + (i + 1) % 3), to);
    }
    return count;
}

TEST(solids_are_closed_and_winding_matches_normals) {
    const int segments[] = {3, 7, 16};
    for (size_t n = 0; n < COUNT_OF(SOLIDS) * 3; n++) {
        Mesh mesh = build(SOLIDS[n / 3], segments[n % 3]);
        for (size_t i = 0; i < mesh.index_count; i++) {
            const size_t j = i / 3 * 3 + (i + 1) % 3;
            const size_t k = i / 3 * 3 + (i + 2) % 3;
            assert_int_equal(count_edges(&mesh, corner(&mesh, j), corner(&mesh, i)), 1);
            const vec3s area = glms_vec3_cross(glms_vec3_sub(corner(&mesh, j), corner(&mesh, i)),
                                               glms_vec3_sub(corner(&mesh, k), corner(&mesh, i)));
            const vec3s normal = glms_vec3(mesh.normals[mesh.indices[i]]);
            assert_near(glms_vec3_norm(normal), 1, 1e-6);
            assert_true(glms_vec3_dot(area, normal) > 0);
            // Seen from outside, the texture is never mirrored.
            const vec2s uv = mesh.uvs[mesh.indices[i]];
            assert_true(glms_vec2_cross(glms_vec2_sub(mesh.uvs[mesh.indices[j]], uv),
                                        glms_vec2_sub(mesh.uvs[mesh.indices[k]], uv)) > 0);
        }
        mesh_destroy(&mesh);
    }
}

TEST(a_plane_is_two_flat_triangles) {
    Mesh mesh = build(SHAPE_PLANE, 3);
    Error error;
    assert_ok(mesh_add_tangents(&mesh, &error), error);
    assert_int_equal(mesh.index_count, 6);
    for (size_t i = 0; i < mesh.vertex_count; i++) {
        assert_vec3_near(mesh.positions[i], 2 * mesh.uvs[i].x - 1, 0, 3 - 6 * mesh.uvs[i].y, 0);
        assert_vec3_near(mesh.normals[i], 0, 1, 0, 0);
        assert_near(mesh.normals[i].w, 0, 0);
        assert_vec3_near(mesh.tangents[i], 1, 0, 0, 1e-6);
        assert_near(mesh.tangents[i].w, 1, 0);
    }
    mesh_destroy(&mesh);
}

TEST(textures_are_upright_on_a_box) {
    Mesh mesh = build(SHAPE_BOX, 3);
    assert_int_equal(mesh.vertex_count, 24);
    for (size_t i = 0; i < mesh.vertex_count; i++) {
        if (mesh.normals[i].y == 0) {
            assert_near(mesh.positions[i].y, 4 * mesh.uvs[i].y - 2, 0);
        }
    }
    mesh_destroy(&mesh);
}

TEST(the_bulge_lifts_each_triangle_to_the_sphere) {
    Mesh mesh = build(SHAPE_SPHERE, 12);
    for (size_t i = 0; i < mesh.index_count; i += 3) {
        vec3s middle = VEC3(0, 0, 0);
        float bulge = 0;
        for (size_t j = i; j < i + 3; j++) {
            const vec4s normal = mesh.normals[mesh.indices[j]];
            assert_vec3_near(corner(&mesh, j), 2 * normal.x, 2 * normal.y, 2 * normal.z, 1e-6);
            middle = glms_vec3_add(middle, glms_vec3_divs(corner(&mesh, j), 3));
            bulge += normal.w / 3;
        }
        const float gap = 2 - glms_vec3_norm(middle);
        REQUIRE(bulge >= gap && bulge < 3 * gap, "a bulge of %g for a gap of %g", bulge, gap);
    }
    mesh_destroy(&mesh);
}

TEST(tangents_survive_mirrored_and_collapsed_uvs) {
    for (int collapsed = 0; collapsed < 2; collapsed++) {
        Mesh mesh = build(SHAPE_PLANE, 3);
        for (size_t i = 0; i < mesh.vertex_count; i++) {
            mesh.uvs[i].x *= collapsed ? 0.0F : -1.0F;
        }
        Error error;
        assert_ok(mesh_add_tangents(&mesh, &error), error);
        assert_near(glms_vec3_norm(glms_vec3(mesh.tangents[0])), 1, 1e-6);
        assert_near(mesh.tangents[0].y, 0, 1e-6);
        if (!collapsed) {
            assert_near(mesh.tangents[0].x, -1, 1e-6);
            assert_near(mesh.tangents[0].w, -1, 0);
        }
        mesh_destroy(&mesh);
    }
}

TEST(too_few_segments_are_refused) {
    Mesh mesh = {0};
    Error error;
    assert_false(shape_build(&(Shape){.kind = SHAPE_CONE, .segments = 2}, &mesh, &error));
    assert_contains(error.message, "3 to 2048 segments, not 2");
}

TEST(the_hash_depends_on_the_contents) {
    Mesh mesh = build(SHAPE_BOX, 3);
    const Hash before = mesh.hash;
    mesh_finish(&mesh);
    assert_true(mesh.hash == before);
    mesh.uvs[23].y = 0.5F;
    mesh_finish(&mesh);
    assert_true(mesh.hash != before);
    mesh_destroy(&mesh);
}

TEST(lathe_and_tube_vertex_counts_are_exact) {
    const vec2s profile[] = {{{0, 0}},    {{1, 0}}, {{1, 0}}, {{1, 1}},
                             {{1.1F, 2}}, {{0, 3}}, {{0, 4}}};
    const vec3s points[] = {{{0, 0, 0}}, {{1, 0, 0}}, {{1, 2, 1}}};
    for (int i = 0; i < 5; i++) {
        const Tube tube = {points, COUNT_OF(points), 0.1F, 5, i & 1, {{0, (float)(i & 2), 0}}};
        Mesh mesh = {0};
        size_t counted = 0;
        Error error;
        assert_ok(i < 4 ? tube_build(&tube, &mesh, &error) &&
                              tube_count_vertices(&tube, &counted, &error)
                        : lathe_build(profile, COUNT_OF(profile), 5, &mesh, &error) &&
                              lathe_count_vertices(profile, COUNT_OF(profile), 5, &counted, &error),
                  error);
        assert_int_equal(counted, mesh.vertex_count);
        assert_true(counted <= tube_max_vertices(&tube));
        mesh_destroy(&mesh);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(solids_have_the_expected_volume_and_bounds),
        cmocka_unit_test(solids_are_closed_and_winding_matches_normals),
        cmocka_unit_test(a_plane_is_two_flat_triangles),
        cmocka_unit_test(textures_are_upright_on_a_box),
        cmocka_unit_test(the_bulge_lifts_each_triangle_to_the_sphere),
        cmocka_unit_test(tangents_survive_mirrored_and_collapsed_uvs),
        cmocka_unit_test(too_few_segments_are_refused),
        cmocka_unit_test(the_hash_depends_on_the_contents),
        cmocka_unit_test(lathe_and_tube_vertex_counts_are_exact),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
