// The formats that assimp reads.
#include "import/assimp/process.h"
#include "support/render.h"
#include "support/run.h"

static int enter(void **state) {
    import_set_program(getenv("GNOMON"));
    return scratch_enter(state);
}

static json_object *info(const char *path) {
    const Run result = expect(0, "gnomon info %s --json", path);
    assert_string_equal(result.err, "");
    return parse_json(result.out);
}

static void assert_point(json_object *root, const char *pointer, double x, double y, double z) {
    const double expected[] = {x, y, z};
    for (int i = 0; i < 3; i++) {
        assert_near(number_at(root, text("%s/%d", pointer, i)), expected[i], 2e-3);
    }
}

// Renders the square from (0, 0) to (2, 2), lit head-on so that a diffuse surface shows its own
// colour.
static const Image *front_view(const char *path) {
    return render(text("{'image': {'size': [8, 8], 'antialias': 'none', 'background': 0},"
                       " 'camera': {'position': [1, 1, 5], 'target': [1, 1, 0], 'ortho_height': 2},"
                       " 'lights': [{'type': 'directional', 'direction': [0, 0, -1]}],"
                       " 'objects': [{'model': '%s'}]}",
                       path),
                  NULL);
}

// The model is valid until the next call.
static const Model *load(const char *path) {
    return open_scene(text("{'objects': [{'model': '%s'}]}", path), NULL)->scene->models.items[0];
}

static void write_buffer(const char *path, Buffer *file) {
    write_bytes(path, file->data, file->size);
    buffer_free(file);
}

// Writes a DirectX file with one mesh.
static void write_x(const char *path, const char *mesh) {
    write_text(path, text("xof 0303txt 0032\nMesh {\n%s}\n", mesh));
}

TEST(vertex_colors_are_srgb) {
    write_x("a.X", "3; 0;0;0;, 4;0;0;, 0;4;0;;\n1; 3;0,1,2;;\nMeshVertexColors { 3;\n"
                   "0;0.8;0.4;0.2;1;;, 1;0.8;0.4;0.2;1;;, 2;0.8;0.4;0.2;1;;; }\n");
    assert_bytes(front_view("a.X"), 2, 5, 204, 102, 51, 255, 1);
}

TEST(bare_meshes_get_normals_and_the_default_material) {
    // Two triangles that meet along the Y axis, in a ridge of 23 degrees.
    write_text("roof.raw", "0 0 0 0 2 0 -1 0 -0.2\n0 2 0 0 0 0 1 0 -0.2\n");
    const Material plain = material_default();
    const Model *model = load("roof.raw");
    const Mesh *mesh = &model->parts.items[0].mesh;
    assert_int_equal(mesh->vertex_count, 4);
    assert_near(mesh->normals[mesh->indices[0]].x, 0, 1e-3);
    assert_true(material_hash(&model->materials.items[0]) == material_hash(&plain));
    assert_string_equal(model->materials.items[0].name, "");
}

TEST(points_and_lines_are_kept) {
    write_x("mixed.x", "4; 0;0;0;, 1;0;0;, 0;1;0;, 7;7;7;;\n3; 1;3;, 2;1,3;, 3;0,1,2;;\n");
    const Model *model = load("mixed.x");
    assert_int_equal(model->parts.count, 3);
    for (Primitive kind = 0; kind < 3; kind++) {
        assert_int_equal(model->parts.items[kind].mesh.primitive, kind);
        assert_int_equal(model->parts.items[kind].mesh.index_count, 3 - kind);
    }
    // DirectX is left-handed, so Z changes its sign.
    assert_vec3_near(model->parts.items[1].mesh.bounds.min, 1, 0, -7, 0);
}

#define SOURCE(id, count, stride, numbers, parameters)                                             \
    "<source id='" id "'><float_array id='" id "a' count='" #count "'>" numbers "</float_array>"   \
    "<technique_common><accessor source='#" id "a' count='4' stride='" #stride "'>" parameters     \
    "</accessor></technique_common></source>"
#define PARAMETER(name) "<param name='" name "' type='float'/>"
#define POSITIONS                                                                                  \
    SOURCE("p", 12, 3, "0 0 0 2 0 0 2 2 0 0 2 0", PARAMETER("X") PARAMETER("Y") PARAMETER("Z"))
#define UVS SOURCE("t", 8, 2, "0 0 1 0 1 1 0 1", PARAMETER("S") PARAMETER("T"))

#define TEXTURED "<lambert><diffuse><texture texture='i' texcoord='uv'/></diffuse></lambert>"
#define ORANGE "<diffuse><color>0.5 0.25 0 1</color></diffuse>"

// Writes a Collada file that holds a square in two nested nodes, with the transforms `outer` and
// `inner`.
static void write_collada(const char *path, const char *up, const char *image, const char *shading,
                          const char *outer, const char *inner) {
    Buffer file = {0};
    buffer_printf(
        &file,
        "<?xml version='1.0'?><COLLADA version='1.4.1'><asset><up_axis>%s</up_axis></asset>"
        "<library_images><image id='i'><init_from>%s</init_from></image></library_images>"
        "<library_effects><effect id='e'><profile_COMMON><technique sid='c'>%s</technique>"
        "</profile_COMMON></effect></library_effects><library_materials>"
        "<material id='m' name='paint'><instance_effect url='#e'/></material></library_materials>"
        "<library_geometries><geometry id='g'><mesh>" POSITIONS UVS
        "<vertices id='v'><input semantic='POSITION' source='#p'/></vertices>"
        "<triangles count='2' material='s'><input semantic='VERTEX' source='#v' offset='0'/>"
        "<input semantic='TEXCOORD' source='#t' offset='0' set='0'/><p>0 1 2 0 2 3</p></triangles>"
        "</mesh></geometry></library_geometries><library_visual_scenes><visual_scene id='w'>"
        "<node id='a'>%s<node id='b' name='panel'>%s<instance_geometry url='#g'><bind_material>"
        "<technique_common><instance_material symbol='s' target='#m'/></technique_common>"
        "</bind_material></instance_geometry></node></node></visual_scene></library_visual_scenes>"
        "<scene><instance_visual_scene url='#w'/></scene></COLLADA>",
        up, image, shading, outer, inner);
    write_buffer(path, &file);
}

static const uint8_t QUARTERS[] = {255, 0, 0,   255, 0,   255, 0,   255,
                                   0,   0, 255, 255, 255, 255, 255, 255};

static void assert_quarters(const char *path) {
    const Image *image = front_view(path);
    // The quarters are red, green and blue, each mixed slightly with its neighbours by filtering.
    const uint8_t *quarters[] = {image_pixel(image, 1, 1), image_pixel(image, 6, 1),
                                 image_pixel(image, 1, 6)};
    for (int i = 0; i < 9; i++) {
        assert_in_range(quarters[i / 3][i % 3], i / 3 == i % 3 ? 220 : 0,
                        i / 3 == i % 3 ? 255 : 130);
    }
}

TEST(textures_are_found_and_not_flipped) {
    write_png("in/Maps/q.png", 2, 2, QUARTERS);
    write_collada("in/a.dae", "Y_UP", "C:\\work\\maps\\Q.png", TEXTURED, "", "");
    assert_string_equal(string_at(info("in/a.dae"), "/materials/0/textures/0"), "in/Maps/q.png");
    assert_quarters("in/a.dae");

    write_collada("in/b.dae", "Y_UP", "gone.png", TEXTURED, "", "");
    assert_contains(expect(0, "gnomon check in/b.dae").err, "in/b.dae: in/gone.png: cannot read");
    expect(2, "gnomon check in/b.dae --strict");
}

TEST(embedded_textures_are_drawn) {
    write_png("q.png", 2, 2, QUARTERS);
    write_collada("loose.dae", "Y_UP", "q.png", TEXTURED, "", "");
    expect(0, "assimp export loose.dae packed.assbin --embed-textures && rm q.png");
    assert_quarters("packed.assbin");

    // A Quake-style GameStudio model, whose skin is stored as raw 32-bit texels.
    Buffer file = {0};
    buffer_append(&file, "MDL5\6\0\0\0", 8);
    buffer_append(&file, (float[10]){1, 1, 1}, 40);
    buffer_append(&file, (int32_t[9]){1, 2, 2, 3, 1, 1, 3}, 36);
    buffer_append(&file, (int32_t[]){5, 2, 2}, 12);
    for (size_t i = 0; i < sizeof QUARTERS; i += 4) {
        buffer_append(&file, (uint8_t[]){QUARTERS[i + 2], QUARTERS[i + 1], QUARTERS[i], 255}, 4);
    }
    buffer_append(&file, (int16_t[]){0, 0, 1, 0, 0, 1, 0, 1, 2, 0, 1, 2}, 24);
    buffer_append(&file, (uint8_t[64]){[32] = 2, [38] = 2}, 64);
    write_buffer("raw.mdl", &file);
    const Texture *texture = material_texture(&load("raw.mdl")->materials.items[0], MAP_COLOR);
    assert_non_null(texture);
    assert_memory_equal(texture->levels[0].pixels, QUARTERS, sizeof QUARTERS);
}

TEST(materials_keep_their_values) {
    write_collada("shiny.dae", "Y_UP", "unused.png",
                  "<phong><emission><color>0 0 0.125 1</color></emission>" ORANGE
                  "<specular><color>0.1 0.2 0.3 1</color></specular>"
                  "<shininess><float>70</float></shininess>"
                  "<transparent opaque='A_ONE'><color>1 1 1 1</color></transparent>"
                  "<transparency><float>0.75</float></transparency></phong>",
                  "", "");
    const Material *material = &load("shiny.dae")->materials.items[0];
    assert_string_equal(material->name, "paint");
    assert_vec3_near(material->surface.color, 0.5, 0.25, 0, 1e-6);
    assert_vec3_near(material->surface.specular, 0.1, 0.2, 0.3, 1e-6);
    assert_vec3_near(material->surface.emissive, 0, 0, 0.125, 1e-6);
    assert_near(material->surface.shininess, 70, 0);
    assert_near(material->surface.opacity, 0.75, 1e-6);

    write_collada("matte.dae", "Y_UP", "unused.png", "<lambert>" ORANGE "</lambert>", "", "");
    assert_linear(front_view("matte.dae"), 4, 4, 0.5, 0.25, 0);
}

TEST(node_transforms_apply_to_meshes) {
    write_collada("moved.dae", "Z_UP", "unused.png", "<lambert/>",
                  "<translate>10 20 30</translate>", "<scale>-2 1 1</scale>");
    json_object *root = info("moved.dae");
    assert_string_equal(string_at(root, "/models/0/parts/0/name"), "panel");
    assert_point(root, "/bounds/min", 6, 30, -22);
    assert_point(root, "/bounds/max", 10, 30, -20);
    // Although it is mirrored, the square still faces along the file's Z axis, which is now Y.
    assert_vec3_near(load("moved.dae")->parts.items[0].mesh.normals[0], 0, 1, 0, 1e-5);
}

TEST(fbx_and_3ds_are_converted_to_y_up) {
    write_collada("from.dae", "Y_UP", "unused.png", "<lambert>" ORANGE "</lambert>", "", "");
    expect(0, "assimp export from.dae a.fbx -ffbxa &&"
              "assimp export from.dae a.3ds");
    json_object *root = info("a.fbx");
    assert_point(root, "/bounds/max", 0.02, 0.02, 0);
    assert_point(root, "/materials/0/color", 0.5, 0.25, 0);
    expect(0, "sed -E '/\"UpAxis\"/s/1$/2/; /\"FrontAxis\"/s/2$/1/; /\"FrontAxisSign\"/s/1$/-1/;"
              "/\"UnitScaleFactor\"/s/[0-9.]+$/100/' a.fbx > z.fbx");
    // Both files are Z-up, so the square ends up horizontal.
    const char *const paths[] = {"z.fbx", "a.3ds"};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        root = info(paths[i]);
        assert_int_equal(number_at(root, "/triangles"), 2);
        assert_point(root, "/bounds/min", 0, 0, -2);
        assert_point(root, "/bounds/max", 2, 0, 0);
        // The 3DS file stores sRGB colours.
        assert_point(root, "/materials/0/color", i ? 0.215 : 0.5, i ? 0.051 : 0.25, 0);
    }
}

TEST(metalness_makes_a_material_pbr) {
    write_collada("from.dae", "Y_UP", "unused.png", "<phong>" ORANGE "</phong>", "", "");
    write_text("more", "P: \"Maya|metallic\", \"float\", \"\", \"\", 0.75\n"
                       "P: \"Maya|roughness\", \"float\", \"\", \"\", 0.25\n");
    expect(0, "assimp export from.dae phong.fbx -ffbxa &&"
              "sed '/P: \"Opacity\"/r more' phong.fbx > metal.fbx");
    assert_int_equal(load("phong.fbx")->materials.items[0].surface.shading, SHADING_BLINN_PHONG);
    const Surface *surface = &load("metal.fbx")->materials.items[0].surface;
    assert_int_equal(surface->shading, SHADING_PBR);
    assert_near(surface->metallic, 0.75, 0);
    assert_near(surface->roughness, 0.25, 0);
}

TEST(bad_files_give_a_one_line_error) {
    const char *const cases[][3] = {
        {"empty.dae", "", "empty.dae: the file is empty"},
        {"words.fbx", "not a model at all\n", "words.fbx: cannot import: "},
        {"inf.raw", "0 0 0 1e99 0 0 0 1 0\n", "inf.raw: the position of vertex 1 is not finite"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_text(cases[i][0], cases[i][1]);
        const Run result = expect(2, "gnomon info %s", cases[i][0]);
        assert_contains(result.err, cases[i][2]);
        assert_string_equal(strchr(result.err, '\n'), "\n");
    }
    assert_contains(expect(2, "gnomon info gone.3ds").err, "gone.3ds: cannot read: No such file");
}

TEST(a_zipped_amf_is_read) {
    const char *const vertex =
        "<vertex><coordinates><x>%d</x><y>0</y><z>%d</z></coordinates></vertex>";
    write_text("a.amf",
               text("<?xml version='1.0'?><amf><object id='0'><mesh><vertices>%s%s%s"
                    "</vertices><volume><triangle><v1>0</v1><v2>1</v2><v3>2</v3></triangle>"
                    "</volume></mesh></object></amf>",
                    text(vertex, 0, 0), text(vertex, 2, 0), text(vertex, 0, 3)));
    expect(0, "python3 -m zipfile -c zipped.amf a.amf");
    json_object *root = info("zipped.amf");
    assert_point(root, "/bounds/max", 2, 3, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_zipped_amf_is_read),
        cmocka_unit_test(vertex_colors_are_srgb),
        cmocka_unit_test(bare_meshes_get_normals_and_the_default_material),
        cmocka_unit_test(points_and_lines_are_kept),
        cmocka_unit_test(textures_are_found_and_not_flipped),
        cmocka_unit_test(embedded_textures_are_drawn),
        cmocka_unit_test(materials_keep_their_values),
        cmocka_unit_test(node_transforms_apply_to_meshes),
        cmocka_unit_test(fbx_and_3ds_are_converted_to_y_up),
        cmocka_unit_test(metalness_makes_a_material_pbr),
        cmocka_unit_test(bad_files_give_a_one_line_error),
    };
    return cmocka_run_group_tests(tests, enter, render_leave);
}
