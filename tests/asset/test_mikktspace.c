#include "asset/mesh/mikktspace.h"
#include "base/array.h"
#include "support/gltf_sample.h"

// A vertex in the plane z = 0, whose normal is +Z.
typedef struct {
    float x, y, u, v;
} Vertex;

static Mesh mesh_of(const Vertex *vertices, size_t count, const uint32_t *indices, size_t corners) {
    Mesh mesh = {.vertex_count = count,
                 .index_count = corners,
                 .positions = calloc(count, sizeof(vec3s)),
                 .normals = calloc(count, sizeof(vec4s)),
                 .uvs = calloc(count, sizeof(vec2s)),
                 .indices = calloc(corners, sizeof(uint32_t))};
    REQUIRE(mesh.positions && mesh.normals && mesh.uvs && mesh.indices, "out of memory");
    for (size_t i = 0; i < count; i++) {
        mesh.positions[i] = VEC3(vertices[i].x, vertices[i].y, 0);
        mesh.normals[i].z = 1;
        mesh.uvs[i] = (vec2s){{vertices[i].u, vertices[i].v}};
    }
    memcpy(mesh.indices, indices, corners * sizeof *indices);
    return mesh;
}

#define MESH(vertices, ...)                                                                        \
    mesh_of(vertices, COUNT_OF(vertices), (const uint32_t[]){__VA_ARGS__},                         \
            COUNT_OF(((const uint32_t[]){__VA_ARGS__})))

static void add_tangents(Mesh *mesh) {
    Error error;
    assert_ok(mesh_add_mikktspace_tangents(mesh, 0, NULL, &error), error);
}

static void assert_tangent(const Mesh *mesh, size_t corner, double x, double y, double sign) {
    const vec4s tangent = mesh->tangents[mesh->indices[corner]];
    assert_vec3_near(tangent, x / hypot(x, y), y / hypot(x, y), 0, 1e-6);
    assert_near(tangent.w, sign, 0);
}

// Triangle 0 1 2 has 90 degrees at the origin, and u grows along (1, 0). Triangle 0 2 3 has 45
// degrees there, and u grows along (1, -1). Vertices 4 and 5 repeat 0 and 2.
static const Vertex FAN[] = {{0, 0, 0, 0},   {1, 0, 1, 0},     {0, 1, 0, 1},
                             {-5, 5, -1, 0}, {-0.0F, 0, 0, 0}, {0, 1, 0, 1}};
#define FAN_X (2 + sqrt(0.5))
#define FAN_Y (-sqrt(0.5))

TEST(triangles_count_by_their_angles_at_any_scale) {
    const float scales[] = {1, 1e-25F, 1e25F};
    for (size_t i = 0; i < COUNT_OF(scales); i++) {
        Mesh mesh = MESH(FAN, 0, 1, 2, 0, 2, 3);
        for (size_t v = 0; v < mesh.vertex_count; v++) {
            mesh.positions[v] = glms_vec3_scale(mesh.positions[v], scales[i]);
        }
        add_tangents(&mesh);
        assert_int_equal(mesh.vertex_count, COUNT_OF(FAN));
        assert_tangent(&mesh, 0, FAN_X, FAN_Y, 1);
        assert_tangent(&mesh, 1, 1, 0, 1);
        assert_tangent(&mesh, 5, 1, -1, 1);
        mesh_destroy(&mesh);
    }
}

TEST(angles_and_directions_are_taken_in_the_plane_of_the_normal) {
    Mesh mesh = MESH(FAN, 0, 1, 2, 0, 2, 3);
    mesh.positions[1].z = 3;
    mesh.positions[3].z = -2;
    add_tangents(&mesh);
    assert_tangent(&mesh, 0, FAN_X, FAN_Y, 1);
    mesh_destroy(&mesh);
}

TEST(vertices_are_welded_only_if_their_normals_agree_too) {
    Mesh mesh = MESH(FAN, 0, 1, 2, 4, 5, 3);
    add_tangents(&mesh);
    assert_tangent(&mesh, 0, FAN_X, FAN_Y, 1);
    assert_tangent(&mesh, 3, FAN_X, FAN_Y, 1);
    mesh_destroy(&mesh);

    mesh = MESH(FAN, 0, 1, 2, 4, 5, 3);
    mesh.normals[5] = (vec4s){{0, 0.6F, 0.8F}};
    add_tangents(&mesh);
    assert_tangent(&mesh, 0, 1, 0, 1);
    assert_tangent(&mesh, 3, 1, -1, 1);
    mesh_destroy(&mesh);
}

TEST(vertices_are_split_at_mirror_seams_and_between_fans_that_share_no_edge) {
    const Vertex vertices[] = {{0, 0, 0, 0},  {1, 0, 1, 0},   {0, 1, 0, 1},
                               {-1, 0, 1, 0}, {-1, -1, 0, 1}, {1, -1, -1, 0}};
    Mesh mesh = MESH(vertices, 0, 1, 2, 0, 2, 3, 0, 4, 5);
    uint32_t *sources;
    Error error;
    assert_ok(mesh_add_mikktspace_tangents(&mesh, 0, &sources, &error), error);
    assert_int_equal(mesh.vertex_count, 9);
    assert_memory_equal(sources, ((const uint32_t[]){0, 1, 2, 3, 4, 5, 0, 2, 0}), 36);
    for (size_t i = 0; i < 3; i++) {
        assert_tangent(&mesh, i, 1, 0, 1);
        assert_tangent(&mesh, 3 + i, -1, 0, -1);
        assert_tangent(&mesh, 6 + i, -1, 1, 1);
    }
    assert_vec3_near(mesh.positions[7], 0, 1, 0, 0);
    assert_near(mesh.uvs[7].y, 1, 0);
    free(sources);
    mesh_destroy(&mesh);
}

TEST(a_triangle_whose_uvs_have_no_area_joins_fans_but_has_no_weight) {
    const Vertex vertices[] = {
        {0, 0, 0, 0}, {1, 0, 1, 0}, {0, 1, 0, 1}, {-1, 0, 0, 1}, {0, -1, -1, 0}};
    Mesh mesh = MESH(vertices, 0, 2, 3, 0, 1, 2, 0, 3, 4);
    add_tangents(&mesh);
    for (size_t corner = 0; corner < 9; corner += 3) {
        assert_tangent(&mesh, corner, 1, 1, 1);
    }
    mesh_destroy(&mesh);
}

TEST(degenerate_triangles_borrow_tangents_and_useless_uvs_get_any) {
    Mesh mesh = MESH(FAN, 4, 5, 5, 0, 1, 2, 0, 2, 3);
    add_tangents(&mesh);
    assert_tangent(&mesh, 0, FAN_X, FAN_Y, 1);
    assert_tangent(&mesh, 3, FAN_X, FAN_Y, 1);
    mesh_destroy(&mesh);

    const float values[] = {0, NAN, INFINITY, 3e38F};
    for (size_t i = 0; i < COUNT_OF(values); i++) {
        mesh = MESH(FAN, 0, 1, 2, 0, 2, 3);
        mesh.uvs[2].y = values[i];
        add_tangents(&mesh);
        for (size_t v = 0; v < mesh.vertex_count; v++) {
            assert_near(hypotf(mesh.tangents[v].x, mesh.tangents[v].y), 1, 1e-6);
            assert_near(fabsf(mesh.tangents[v].w), 1, 0);
        }
        mesh_destroy(&mesh);
    }
}

TEST(triangles_that_crowd_one_edge_pair_off_in_order) {
    Mesh mesh = MESH(FAN, 0, 1, 2, 0, 1, 2, 0, 2, 3);
    add_tangents(&mesh);
    assert_tangent(&mesh, 0, FAN_X, FAN_Y, 1);
    assert_tangent(&mesh, 3, 1, 0, 1);
    assert_tangent(&mesh, 6, FAN_X, FAN_Y, 1);
    mesh_destroy(&mesh);
}

// The sample is a curved sheet with mirrored UVs, exported by Blender 3.4. Its first primitive has
// Blender's tangents, which are rounded to four decimals, and its second has none.
TEST(the_tangents_are_those_that_blender_exports) {
    const char *path = project_path("tests/fuzz/samples/tangents.glb");
    const Scene *scene = open_scene(sample_scene(path, ""), NULL)->scene;
    const Mesh *theirs = scene->drawables.items[0].mesh;
    const Mesh *ours = scene->drawables.items[1].mesh;
    assert_int_equal(ours->index_count, 72);
    assert_ptr_not_equal(ours, theirs);
    for (size_t i = 0; i < ours->index_count; i++) {
        const vec4s wanted = theirs->tangents[theirs->indices[i]];
        const vec4s tangent = ours->tangents[ours->indices[i]];
        assert_vec3_near(tangent, wanted.x, wanted.y, wanted.z, 3e-4);
        assert_near(tangent.w, wanted.w, 0);
    }
}

// The two halves share their middle vertices and mirror one texture, which leans 45 degrees to +u.
TEST(a_mirrored_obj_is_lit_evenly_up_to_its_seam) {
    write_png("n.png", 1, 1, (const uint8_t[]){218, 128, 218, 255});
    write_text("m.obj", "v -1 -1 0\nv 0 -1 0\nv 1 -1 0\nv -1 1 0\nv 0 1 0\nv 1 1 0\nvn 0 0 1\n"
                        "vt 0 0\nvt 1 0\nvt 0 1\nvt 1 1\n"
                        "f 1/2/1 2/1/1 5/3/1 4/4/1\nf 2/1/1 3/2/1 6/4/1 5/3/1\n");
    const Image *image =
        render("{'image': {'size': [40, 40], 'antialias': 'none'}, 'ambient': 0,"
               " 'camera': {'position': [0, 0, 5], 'target': [0, 0, 0], 'ortho_height': 2},"
               " 'lights': [{'type': 'directional', 'direction': [-3, 0, -4], 'intensity': 0.5}],"
               " 'objects': [{'model': 'm.obj', 'material': {'color': 1, 'normal_map': 'n.png'}}]}",
               NULL);
    for (int x = 0; x < 40; x++) {
        const double lit = 0.5 * (x < 20 ? 0.8 - 0.6 : 0.8 + 0.6) * sqrt(0.5);
        assert_linear(image, x, 20, lit, lit, lit);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(triangles_count_by_their_angles_at_any_scale),
        cmocka_unit_test(angles_and_directions_are_taken_in_the_plane_of_the_normal),
        cmocka_unit_test(vertices_are_welded_only_if_their_normals_agree_too),
        cmocka_unit_test(vertices_are_split_at_mirror_seams_and_between_fans_that_share_no_edge),
        cmocka_unit_test(a_triangle_whose_uvs_have_no_area_joins_fans_but_has_no_weight),
        cmocka_unit_test(degenerate_triangles_borrow_tangents_and_useless_uvs_get_any),
        cmocka_unit_test(triangles_that_crowd_one_edge_pair_off_in_order),
        cmocka_unit_test(the_tangents_are_those_that_blender_exports),
        cmocka_unit_test(a_mirrored_obj_is_lit_evenly_up_to_its_seam),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
