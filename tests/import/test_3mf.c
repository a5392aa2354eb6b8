// 3MF packages, and the ZIP archives that hold them.
#include "base/files/file.h"
#include "base/files/zip.h"
#include "import/3mf/threemf.h"
#include "support/render.h"
#include "support/run.h"

#include <isa-l/crc.h>
#include <isa-l/igzip_lib.h>
#include <stdio.h>

typedef struct {
    const char *name, *data;
    size_t size;     // 0 for text.
    size_t unpacked; // If not 0, the data is deflated.
} Member;

static void put(Buffer *buffer, uint64_t value, size_t size) {
    buffer_append(buffer, &value, size);
}

// Writes what a member's local header and its entry in the directory have in common.
static void put_header(Buffer *buffer, const Member *member, size_t size, bool zip64) {
    put(buffer, zip64 ? 45 : 20, 4);
    put(buffer, member->unpacked ? 8 : 0, 6);
    put(buffer, crc32_gzip_refl(0, (const uint8_t *)member->data, size), 4);
    put(buffer, zip64 ? UINT32_MAX : size, 4);
    put(buffer, zip64 ? UINT32_MAX : member->unpacked ? member->unpacked : size, 4);
    put(buffer, strlen(member->name), 2);
    put(buffer, zip64 ? 20 : 0, 2);
}

static void put_name(Buffer *buffer, const Member *member, size_t size, bool zip64) {
    buffer_append_text(buffer, member->name);
    if (zip64) {
        put(buffer, 0x100001, 4);
        put(buffer, size, 8);
        put(buffer, size, 8);
    }
}

// The last member has no name.
static Buffer make_zip(const Member *members, bool zip64) {
    Buffer file = {0};
    Buffer directory = {0};
    size_t count = 0;
    for (const Member *member = members; member->name; member++, count++) {
        const size_t size = member->size ? member->size : strlen(member->data);
        buffer_append(&directory, "PK\1\2\55", 6);
        put_header(&directory, member, size, zip64);
        buffer_append(&directory, (char[10]){0}, 10);
        put(&directory, file.size, 4);
        put_name(&directory, member, size, zip64);
        buffer_append_text(&file, "PK\3\4");
        put_header(&file, member, size, zip64);
        put_name(&file, member, size, zip64);
        buffer_append(&file, member->data, size);
    }
    const size_t start = file.size;
    buffer_append(&file, directory.data, directory.size);
    if (zip64) {
        const uint64_t record[] = {count, count, directory.size, start};
        buffer_append(&file, (char[24]){'P', 'K', 6, 6, 44, [12] = 45, [14] = 45}, 24);
        buffer_append(&file, record, sizeof record);
        put(&file, 0x07064b50, 8);
        put(&file, start + directory.size, 8);
        put(&file, 1, 4);
    }
    put(&file, 0x06054b50, 8);
    put(&file, zip64 ? UINT32_MAX : count * 0x10001, 4);
    put(&file, zip64 ? UINT32_MAX : directory.size, 4);
    put(&file, zip64 ? UINT32_MAX : start, 6);
    buffer_free(&directory);
    return file;
}

static void write_file(const char *bytes, size_t size) {
    remove("a.3mf"); // Some file systems flush a file that is rewritten.
    FILE *file = fopen("a.3mf", "wb");
    REQUIRE(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0, "cannot write");
}

static void write_and_free(Buffer file) {
    write_file(file.data, file.size);
    buffer_free(&file);
}

#define PACKAGE(...) write_and_free(make_zip((const Member[]){__VA_ARGS__, {0}}, false))
#define ROOT "3D/3dmodel.model"
#define SCHEMAS "http://schemas.microsoft.com/3dmanufacturing/"
#define RELS(target, type)                                                                         \
    "<Relationships><Relationship Target='" target "' Type='" SCHEMAS type "'/></Relationships>"
#define MODEL(attributes, resources, build)                                                        \
    "<model xmlns='" SCHEMAS "core/2015/02' xmlns:m='" SCHEMAS "material/2015/02' "                \
    "xmlns:q='" SCHEMAS "production/2015/06' " attributes "><resources>" resources                 \
    "</resources><build>" build "</build></model>"
// An upright square of side 2. The first triangle is its lower right half.
#define SQUARE(object, first, second)                                                              \
    "<object " object "><mesh><vertices><vertex x='0' y='0' z='0'/><vertex x='2' y='0' z='0'/>"    \
    "<vertex x='2' y='0' z='2'/><vertex x='0' y='0' z='2'/></vertices><triangles>"                 \
    "<triangle v1='0' v2='1' v3='2' " first "/><triangle v1='0' v2='2' v3='3' " second "/>"        \
    "</triangles></mesh></object>"
#define PLAIN SQUARE("id='1'", "", "")
#define ITEM "<item objectid='1'/>"
#define BASES                                                                                      \
    "<basematerials id='2'><base name='r' displaycolor='#FF0000'/>"                                \
    "<base name='g' displaycolor='#00ff0080'/></basematerials>"
#define COLORS                                                                                     \
    "<m:colorgroup id='3'><m:color color='#FF0000'/><m:color color='#0000FF33'/></m:colorgroup>"
// Across the square, u goes from 0 to 2 and v from 0 to 1.
#define TEXTURE(attributes)                                                                        \
    "<m:texture2d id='4' filter='nearest' " attributes "/><m:texture2dgroup id='5' texid='4'>"     \
    "<m:tex2coord u='0' v='0'/><m:tex2coord u='2' v='0'/><m:tex2coord u='2' v='1'/>"               \
    "<m:tex2coord u='0' v='1'/></m:texture2dgroup>"
#define MAPPED(group)                                                                              \
    SQUARE("id='1' pid='2' pindex='1'", "pid='" group "' p1='0' p2='1' p3='2'",                    \
           "pid='" group "' p1='0' p2='2' p3='3'")

static struct {
    Model model;
    TextureSet textures;
    Warnings warnings;
    Error error;
} loaded;

static void unload(void) {
    model_destroy(&loaded.model);
    texture_set_destroy(&loaded.textures);
    strings_free(&loaded.warnings.lines);
    memset(&loaded, 0, sizeof loaded);
}

static int leave(void **state) {
    unload();
    return render_leave(state);
}

static bool try_load(void) {
    unload();
    return threemf_load(&loaded.model, "a.3mf", &loaded.textures, &loaded.warnings, &loaded.error);
}

// There must be exactly the one warning, or none for NULL.
static const Part *load(size_t parts, const char *warning) {
    assert_ok(try_load(), loaded.error);
    assert_int_equal(loaded.model.parts.count, parts);
    assert_int_equal(loaded.warnings.lines.count, warning != NULL);
    if (warning) {
        assert_contains(loaded.warnings.lines.items[0], warning);
    }
    return loaded.model.parts.items;
}

static void assert_fails(const char *message) {
    REQUIRE(!try_load(), "it loads, instead of: %s", message);
    assert_contains(loaded.error.message, message);
}

static void write_model(const char *model) {
    PACKAGE({ROOT, model});
}

// The picture's top row is red and blue, and its bottom row is white and 20% opaque blue.
static void write_textured(const char *model) {
    write_png("t.png", 2, 2,
              (const uint8_t[]){255, 0, 0, 255, 0, 0, 255, 255, 255, 255, 255, 255, 0, 0, 255, 51});
    Buffer png = {0};
    assert_ok(file_read("t.png", &png, &loaded.error), loaded.error);
    PACKAGE({ROOT, model}, {"3D/Textures/My%20t.png", png.data, png.size});
    buffer_free(&png);
}

static const Image *draw(void) {
    return render("{'image': {'size': [8, 8], 'antialias': 'none', 'background': 0},"
                  " 'camera': {'position': [1, 1, 5], 'target': [1, 1, 0], 'ortho_height': 2},"
                  " 'ambient': 1, 'lights': [], 'objects': [{'model': 'a.3mf'}]}",
                  NULL);
}

static void assert_halves(const char *model, vec3s first, vec3s second) {
    write_model(model);
    const Image *image = draw();
    assert_linear(image, 6, 6, first.x, first.y, first.z);
    assert_linear(image, 1, 1, second.x, second.y, second.z);
}

TEST(z_is_turned_to_y_and_colors_are_srgb) {
    PACKAGE({"_rels/.rels", RELS("/3D/3dmodel.model", "2013/01/3dmodel")},
            {ROOT,
             "<model><resources><basematerials id='1'><base name='m' displaycolor='#804000'/>"
             "</basematerials><object id='2' pid='1' pindex='0'><mesh><vertices>"
             "<vertex x='0' y='0' z='0'/><vertex x='2' y='0' z='0'/><vertex x='2' y='2' z='0'/>"
             "<vertex x='0' y='2' z='0'/></vertices><triangles><triangle v1='0' v2='1' v3='2'/>"
             "<triangle v1='0' v2='2' v3='3'/></triangles></mesh></object></resources>"
             "<build><item objectid='2'/></build></model>"});
    const Part *part = load(1, NULL);
    assert_string_equal(part->name, "Object_2");
    assert_int_equal(mesh_triangle_count(&part->mesh), 2);
    assert_vec3_near(part->mesh.bounds.min, 0, 0, -2, 0);
    assert_vec3_near(part->mesh.bounds.max, 2, 0, 0, 0);
    assert_string_equal(loaded.model.materials.items[0].name, "id1_m");
    assert_vec3_near(loaded.model.materials.items[0].surface.color, 0.2159, 0.0513, 0, 1e-4);
}

TEST(units_become_millimeters) {
    const char *const units[] = {"micron", "millimeter", "centimeter", "inch", "foot", "meter"};
    const double sizes[] = {0.001, 1, 10, 25.4, 304.8, 1000};
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        write_model(text(
            MODEL("unit='%s'", PLAIN, "<item objectid='1' transform='1 0 0 0 1 0 0 0 1 3 0 0'/>"),
            units[i]));
        const Bounds bounds = load(1, NULL)->mesh.bounds;
        assert_vec3_near(bounds.max, 5 * sizes[i], 2 * sizes[i], 0, 1e-5 * sizes[i]);
    }
}

TEST(components_nest_across_the_members_of_a_zip64_package) {
    const Member members[] = {
        {"_rels/.rels", RELS("/x/MAIN.model", "2013/01/3dmodel")},
        {"x/main.model",
         MODEL("requiredextensions='q'",
               "<object id='1'><components><component q:path='../y/a%20b.model' objectid='1' "
               "transform='1 0 0 0 1 0 0 0 1 1 0 0'/></components></object>",
               "<item objectid='1' transform='-2 0 0 0 1 0 0 0 1 0 0 0'/>"
               "<item objectid='1' q:path='/y/a b.model'/>")},
        {"y/a b.model", MODEL("", PLAIN, ITEM)},
        {0}};
    write_and_free(make_zip(members, true));
    const Part *parts = load(2, NULL);
    assert_vec3_near(parts[0].mesh.bounds.min, -6, 0, 0, 0);
    assert_vec3_near(parts[0].mesh.bounds.max, -2, 2, 0, 0);
    assert_vec3_near(parts[1].mesh.bounds.max, 2, 2, 0, 0);
    // The mirrored copy still faces forwards.
    assert_vec3_near(parts[0].mesh.normals[0], 0, 0, 1, 1e-6);
    assert_vec3_near(parts[1].mesh.normals[0], 0, 0, 1, 1e-6);
}

TEST(namespaces_count_and_prefixes_do_not) {
    write_model("<c:model xmlns:c='" SCHEMAS "core/2015/02' xmlns='other' xmlns:p='other'>"
                "<c:resources><c:object id='1'><c:mesh><c:vertices><vertex x='9' y='9' z='9'/>"
                "<c:vertex x='0' y='0' z='0'/><c:vertex x='1' y='0' z='0'/>"
                "<c:vertex x='0' y='0' z='1'/></c:vertices><c:triangles>"
                "<c:triangle v1='0' v2='1' v3='2'/></c:triangles></c:mesh></c:object></c:resources>"
                "<c:build><c:item objectid='1' p:path='/none'/>" ITEM "</c:build></c:model>");
    const Bounds bounds = load(1, NULL)->mesh.bounds;
    assert_vec3_near(bounds.max, 1, 1, 0, 0);
}

TEST(georeferenced_coordinates_keep_their_precision) {
    write_model(
        MODEL("",
              "<object id='1'><mesh><vertices><vertex x='6400000.01' y='0' z='0'/>"
              "<vertex x='6400000.02' y='0' z='0'/><vertex x='6400000.01' y='0' z='1'/>"
              "</vertices><triangles><triangle v1='0' v2='1' v3='2'/></triangles></mesh></object>",
              "<item objectid='1' transform='1 0 0 0 1 0 0 0 1 0 1280000.03 0'/>"));
    const Bounds bounds = load(1, NULL)->mesh.bounds;
    assert_vec3_near(loaded.model.origin, 6400000, 0, -1280000, 0);
    assert_vec3_near(bounds.max, 0.02, 1, -0.03, 1e-6);
}

TEST(triangles_take_their_own_properties_or_their_objects) {
    const vec3s red = VEC3(1, 0, 0);
    const vec3s green = VEC3(0, 1, 0);
    const vec3s gray = VEC3(0.8, 0.8, 0.8);
    assert_halves(MODEL("", BASES PLAIN, ITEM), gray, gray);
    assert_halves(MODEL("", BASES SQUARE("id='1' pid='2' pindex='0'", "", "p1='1'"), ITEM), red,
                  green);
    assert_halves(MODEL("", COLORS SQUARE("id='1'", "pid='3' p1='1'", ""), ITEM), VEC3(0, 0, 1),
                  gray);
    assert_halves(MODEL("", COLORS SQUARE("id='1' pid='3' pindex='1'", "p1='0'", ""), ITEM), red,
                  VEC3(0, 0, 1));
    // Both pixels lie 3/16 of the way towards the third vertex of the square.
    assert_halves(
        MODEL("", COLORS SQUARE("id='1' pid='3'", "p1='0' p2='0' p3='1'", "p1='0' p2='1' p3='0'"),
              ITEM),
        VEC3(13. / 16, 0, 3. / 16), VEC3(13. / 16, 0, 3. / 16));
    assert_halves(MODEL("",
                        BASES "<m:compositematerials id='6' matid='2' matindices='1 0'>"
                              "<m:composite values='0.1 0.3'/><m:composite values='0'/>"
                              "</m:compositematerials>" SQUARE("id='1' pid='6'", "", "p1='1'"),
                        ITEM),
                  VEC3(0.75, 0.25, 0), VEC3(0.5, 0.5, 0));
    assert_halves(
        MODEL("",
              BASES COLORS
              "<m:multiproperties id='6' pids='2 3'><m:multi pindices='1 1'/>"
              "<m:multi pindices='1'/></m:multiproperties>" SQUARE("id='1' pid='6'", "", "p1='1'"),
              ITEM),
        VEC3(0, 0.8, 0.2), red);
}

TEST(textures_follow_their_tile_style) {
    // The colours at u = 1.125 and u = 1.875. The object is green.
    const struct {
        const char *style;
        vec3s near, far;
    } cases[] = {{"wrap", {{1, 0, 0}}, {{0, 0, 1}}},
                 {"mirror", {{0, 0, 1}}, {{1, 0, 0}}},
                 {"clamp", {{0, 0, 1}}, {{0, 0, 1}}},
                 {"none", {{0, 1, 0}}, {{0, 1, 0}}}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_textured(text(
            MODEL("", BASES TEXTURE("path='/3d/textures/my t.PNG' tilestyleu='%s'") MAPPED("5"),
                  ITEM),
            cases[i].style));
        const Image *image = draw();
        assert_linear(image, 0, 1, 1, 0, 0);
        assert_linear(image, 0, 6, 1, 1, 1);
        assert_linear(image, 3, 6, 0, 0, 1);
        assert_linear(image, 4, 1, cases[i].near.x, cases[i].near.y, cases[i].near.z);
        assert_linear(image, 7, 1, cases[i].far.x, cases[i].far.y, cases[i].far.z);
    }
}

static void write_layers(const char *attributes, int index) {
    write_textured(
        text(MODEL("",
                   BASES COLORS TEXTURE(
                       "path='Textures/My%%20t.png'") "<m:multiproperties id='6' %s><m:multi "
                                                      "pindices='%d 0 0'/>"
                                                      "<m:multi pindices='%d 1 0'/><m:multi "
                                                      "pindices='%d 2 0'/>"
                                                      "<m:multi pindices='%d 3 "
                                                      "0'/></m:multiproperties>" MAPPED("6"),
                   ITEM),
             attributes, index, index, index, index));
}

TEST(layers_are_mixed_or_multiplied) {
    write_layers("pids='2 5'", 1);
    const Image *image = draw();
    assert_linear(image, 0, 1, 1, 0, 0);
    assert_linear(image, 3, 6, 0, 0.8, 0.2);
    write_layers("pids='3 5' blendmethods='multiply'", 0);
    image = draw();
    assert_linear(image, 0, 6, 1, 0, 0);
    assert_linear(image, 3, 1, 0, 0, 0);
    // The red multiplies the texture, but not the green material beneath it.
    write_layers("pids='2 5 3' blendmethods='mix multiply'", 1);
    image = draw();
    assert_linear(image, 0, 6, 1, 0, 0);
    assert_linear(image, 3, 6, 0, 0.8, 0);
    write_layers("pids='2 5 5'", 1);
    load(1, "mapped differently");
}

TEST(baking_is_limited) {
    Buffer model = {0};
    buffer_append_text(&model,
                       "<model><resources>" TEXTURE("path='Textures/My t.png' tilestyleu='none'"));
    for (int i = 10; i < 10 + 257; i++) {
        buffer_printf(&model,
                      "<colorgroup id='%d'><color color='#%06d'/></colorgroup>" SQUARE(
                          "id='%d' pid='%d'", "pid='5' p1='0'", "pid='5' p1='0'"),
                      i, i, i, i);
    }
    buffer_append_text(&model, "</resources><build>");
    for (int i = 10; i < 10 + 257; i++) {
        buffer_printf(&model, "<item objectid='%d'/>", i);
    }
    buffer_append_text(&model, "</build></model>");
    write_textured(model.data);
    buffer_free(&model);
    load(257, "over the limit on blended texels");
}

TEST(display_properties_may_follow_their_use_and_lack_a_namespace) {
    write_model(
        MODEL("",
              "<basematerials id='2' displaypropertiesid='9'><base/><base/></basematerials>" SQUARE(
                  "id='1' pid='2' pindex='1'", "",
                  "") "<m:pbmetallicdisplayproperties id='9'>"
                      "<ms:pbmetallic/><ms:pbmetallic metallicness='0.75' roughness='0.25'/>"
                      "</m:pbmetallicdisplayproperties>",
              ITEM));
    load(1, NULL);
    const Material *material = loaded.model.materials.items;
    assert_string_equal(material->name, "id2_basemat_1");
    assert_int_equal(material->surface.shading, SHADING_PBR);
    assert_near(material->surface.metallic, 0.75, 0);
    assert_near(material->surface.roughness, 0.25, 0);
}

TEST(slicers_modifiers_are_not_drawn) {
    PACKAGE({ROOT, MODEL("",
                         PLAIN "<object id='2'><components><component objectid='1'/>"
                               "<component objectid='1' transform='9 0 0 0 9 0 0 0 9 0 0 0'/>"
                               "</components></object>",
                         "<item objectid='2'/>")},
            {"Metadata/model_settings.config",
             "<config><object id='2'><part id='1' subtype='normal_part'/>"
             "<part id='1' subtype='negative_part'/></object></config>"});
    assert_near(load(1, "negative_part")->mesh.bounds.max.x, 2, 0);
    PACKAGE(
        {ROOT, MODEL("", PLAIN, ITEM)},
        {"Metadata/Slic3r_PE_model.config",
         "<config><object id='1'><volume firstid='0' lastid='0'>"
         "<metadata key='volume_type' value='ModelPart'/></volume><volume firstid='1' lastid='1'>"
         "<metadata key='volume_type' value='SupportBlocker'/></volume></object></config>"});
    const Image *image = draw();
    assert_linear(image, 6, 6, 0.8, 0.8, 0.8);
    assert_linear(image, 1, 1, 0, 0, 0);
    write_model(MODEL("", SQUARE("id='1' type='other'", "", ""), ITEM));
    load(1, NULL);
}

TEST(what_is_left_out_gets_a_warning) {
    const char *const cases[][2] = {
        {MODEL("xmlns:s='slices' requiredextensions='m s'", PLAIN, ITEM), "\"s\" (slices)"},
        {MODEL("unit='cubit'", PLAIN, ITEM), "the unit \"cubit\""},
        {MODEL("name='a & b\xe9'", PLAIN, ITEM), "malformed XML"},
        {"\n<?xml version='1.0'?>" MODEL("", PLAIN, ITEM), "malformed XML"},
        {MODEL("", PLAIN PLAIN, ITEM), "id 1 is defined twice"},
        {MODEL("", PLAIN, ITEM "<item objectid='7'/>"), "object 7 is used but not defined"},
        {MODEL("", SQUARE("id='1' type='support'", "", "") SQUARE("id='2' type='other'", "", ""),
               ITEM "<item objectid='2'/>"),
         "object 2 is of the type \"other\""},
        {MODEL("", SQUARE("id='1'", "paint_color='8'", ""), ITEM), "painted in a slicer"},
        {MODEL("", BASES SQUARE("id='1' pid='2' pindex='2'", "", ""), ITEM), "group 2 lacks"},
        {MODEL("", TEXTURE("path='/b.png'") MAPPED("5"), ITEM), "\"/b.png\" is not in the package"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_model(cases[i][0]);
        load(1, cases[i][1]);
    }
}

TEST(bad_files_say_where_and_why) {
    const char *const cases[][2] = {
        {"<model>\n<resources>", "a.3mf: 3D/3dmodel.model:2: malformed XML"},
        {"<amf/>", "the root element is <amf>"},
        {"<!DOCTYPE model [<!ENTITY a 'b'>]><model/>", "does not allow a DTD"},
        {MODEL("", PLAIN, ""), "the build has no items"},
        {MODEL("", PLAIN, "<item objectid='-1'/>"), "objectid=\"-1\", which is not a whole"},
        {MODEL("", PLAIN, "<item objectid='1' transform='1 0'/>"), "not 12 finite numbers"},
        {MODEL("", PLAIN, "<item objectid='1' transform='3e38 0 0 0 1 0 0 0 1 0 0 0'/>"),
         "object 1: the position of vertex 1 is not finite"},
        {MODEL("", "", "<item objectid='1' q:path='/b.model'/>"), "is not in the package"},
        {MODEL("", "<object id='1'><components><component objectid='1'/></components></object>",
               ITEM),
         "object 1 contains itself"},
        {MODEL("",
               "<object id='1'><mesh><triangles><triangle v1='5' v2='0' v3='0'/></triangles>"
               "</mesh></object>",
               ITEM),
         "object 1: a triangle names vertex 5, of only 0"},
        {MODEL("xmlns:b='b'", "<object id='1'><mesh><b:beamlattice/></mesh></object>", ITEM),
         "no triangles to draw: object 1 has a <beamlattice>"},
        {MODEL("", "<m:multiproperties id='1' pids='1 2 3 4 5 6 7 8 9'/>", ""),
         "limit of 8 layers"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_model(cases[i][0]);
        assert_fails(cases[i][1]);
    }
    PACKAGE({"_rels/.rels", RELS("/k.xml", "2019/04/keystore")}, {ROOT, "%3McF"});
    assert_fails("the package is encrypted");
    PACKAGE({"b.txt", "b"});
    assert_fails("holds no 3D model");
}

// Writes a bare model in which each of `levels` objects holds `copies` of the one before it.
static void write_tree(int triangles, int levels, int copies) {
    Buffer model = {0};
    buffer_append_text(&model, "<model><resources><object id='0'><mesh><vertices>"
                               "<vertex x='0' y='0' z='0'/><vertex x='1' y='0' z='0'/>"
                               "<vertex x='0' y='0' z='1'/></vertices><triangles>");
    for (int i = 0; i < triangles; i++) {
        buffer_append_text(&model, "<triangle v1='0' v2='1' v3='2'/>");
    }
    buffer_append_text(&model, "</triangles></mesh></object>");
    for (int level = 1; level <= levels; level++) {
        buffer_printf(&model, "<object id='%d'><components>", level);
        for (int i = 0; i < copies; i++) {
            buffer_printf(&model, "<component objectid='%d' transform='1 0 0 0 1 0 0 0 1 %d 0 0'/>",
                          level - 1, i);
        }
        buffer_append_text(&model, "</components></object>");
    }
    buffer_printf(&model, "</resources><build><item objectid='%d'/></build></model>", levels);
    write_and_free(model);
}

TEST(many_copies_are_instanced_and_too_many_are_refused) {
    write_tree(4000, 2, 64);
    load(1, NULL);
    assert_int_equal(model_placement_count(&loaded.model), 4096);
    json_object *info = parse_json(expect(0, "gnomon info a.3mf --json").out);
    assert_int_equal(number_at(info, "/triangles"), 4096 * 4000);
    assert_near(number_at(info, "/bounds/max/0"), 127, 1e-4);
    assert_near(number_at(info, "/bounds/max/1"), 1, 1e-4);
    write_tree(1, 999, 1);
    load(1, NULL);
    write_tree(1, 1000, 1);
    assert_fails("limit of 1000 deep");
    write_tree(0, 40, 2);
    assert_fails("limit of 1000000 objects");
    write_tree(20000, 2, 256);
    assert_fails("limit of 1000000000 triangles");
}

TEST(xml_is_limited) {
    const struct {
        const char *piece, *message;
        int count;
    } cases[] = {
        {"<a>", "limit of 64 deep", 64},
        {"<a xmlns:a='a' xmlns:b='b' xmlns:c='c' xmlns:d='d' xmlns:e='e'>", "256 namespaces", 52},
        {"a text of 32 bytes, many a time.", "limit of 16 MiB", 17 << 15}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Buffer model = {0};
        for (int k = 0; k <= cases[i].count; k++) {
            buffer_append_text(&model, k ? cases[i].piece : "<model>");
        }
        write_and_free(model);
        assert_fails(cases[i].message);
    }
}

static bool count_bytes(void *total, const char *bytes, size_t size, Error *error) {
    (void)bytes, (void)error;
    *(size_t *)total += size;
    return true;
}

TEST(a_zip_bomb_is_stopped) {
    static uint8_t zeros[1 << 20];
    static uint8_t packed[1 << 16];
    static struct isal_zstream stream;
    isal_deflate_stateless_init(&stream);
    stream.next_in = zeros;
    stream.avail_in = sizeof zeros;
    stream.next_out = packed;
    stream.avail_out = sizeof packed;
    stream.flush = FULL_FLUSH;
    assert_int_equal(isal_deflate_stateless(&stream), COMP_OK);
    Buffer data = {0};
    for (int i = 0; i < 400; i++) {
        buffer_append(&data, packed, stream.total_out);
    }
    Buffer file = make_zip((const Member[]){{"a", data.data, data.size, 400 << 20}, {0}}, false);
    ZipArchive *archive = zip_archive_open(&file, &loaded.error);
    assert_ok(archive, loaded.error);
    size_t total = 0;
    assert_false(zip_member_stream(archive, 0, count_bytes, &total, &loaded.error));
    assert_contains(loaded.error.message, "over the limit of 256 MiB plus 100 times its size");
    assert_in_range(total, 256 << 20, (256 << 20) + 100 * file.size);
    zip_archive_close(archive);
    buffer_free(&file);
    buffer_free(&data);
}

TEST(a_zipped_file_is_unwrapped) {
    const struct {
        Member members[4];
        const char *expected;
    } cases[] = {{{{"b.amf", "no"}, {"d/A.AMF", "yes"}, {"c.amf", "no"}}, "yes"},
                 {{{"__MACOSX/._b.amf", "no"}, {"b.txt", "no"}, {"b.amf", "yes"}}, "yes"},
                 {{{"d/", ""}, {"d/b.xml", "yes"}}, "yes"},
                 {{{"b.xml", "no"}, {"c.xml", "no"}}, NULL}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Buffer file = make_zip(cases[i].members, false);
        // The second time, the contents are no archive and so stay as they are.
        for (int k = 0; k < 2; k++) {
            const bool ok = zip_unwrap(&file, "e/a.amf", &loaded.error);
            assert_string_equal(ok ? file.data : loaded.error.message,
                                cases[i].expected ? cases[i].expected
                                                  : "the ZIP archive holds no .amf file");
        }
        buffer_free(&file);
    }
}

static void assert_loads_or_explains(void) {
    if (!try_load()) {
        assert_memory_equal(loaded.error.message, "a.3mf: ", 7);
        assert_null(strchr(loaded.error.message, '\n'));
        return;
    }
    for (size_t i = 0; i < loaded.model.parts.count; i++) {
        const Part *part = &loaded.model.parts.items[i];
        assert_true(part->material < loaded.model.materials.count && part->mesh.index_count > 0);
        for (size_t k = 0; k < part->mesh.index_count; k++) {
            assert_true(part->mesh.indices[k] < part->mesh.vertex_count);
        }
    }
}

TEST(truncated_and_mutated_samples_load_or_are_refused) {
    const char *const samples[] = {"sample.3mf", "sample.model"};
    unsigned seed = 1;
    for (size_t i = 0; i < COUNT_OF(samples); i++) {
        Buffer file = {0};
        const char *path = project_path(text("tests/fuzz/samples/%s", samples[i]));
        assert_ok(file_read(path, &file, &loaded.error), loaded.error);
        write_file(file.data, file.size);
        load(10, i ? "\"/3D/t.png\" is not in the package" : "modifier_part");
        for (size_t size = 0; size + 1 < file.size; size++) {
            write_file(file.data, size);
            assert_fails("a.3mf: ");
        }
        for (int k = 0; k < 2000; k++) {
            char *byte = &file.data[(size_t)rand_r(&seed) % file.size];
            const char original = *byte;
            *byte = (char)(k % 2 ? rand_r(&seed) : '0' + rand_r(&seed) % 10);
            write_file(file.data, file.size);
            assert_loads_or_explains();
            *byte = original;
        }
        buffer_free(&file);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(z_is_turned_to_y_and_colors_are_srgb),
        cmocka_unit_test(units_become_millimeters),
        cmocka_unit_test(components_nest_across_the_members_of_a_zip64_package),
        cmocka_unit_test(namespaces_count_and_prefixes_do_not),
        cmocka_unit_test(georeferenced_coordinates_keep_their_precision),
        cmocka_unit_test(triangles_take_their_own_properties_or_their_objects),
        cmocka_unit_test(textures_follow_their_tile_style),
        cmocka_unit_test(layers_are_mixed_or_multiplied),
        cmocka_unit_test(baking_is_limited),
        cmocka_unit_test(display_properties_may_follow_their_use_and_lack_a_namespace),
        cmocka_unit_test(slicers_modifiers_are_not_drawn),
        cmocka_unit_test(what_is_left_out_gets_a_warning),
        cmocka_unit_test(bad_files_say_where_and_why),
        cmocka_unit_test(many_copies_are_instanced_and_too_many_are_refused),
        cmocka_unit_test(xml_is_limited),
        cmocka_unit_test(a_zip_bomb_is_stopped),
        cmocka_unit_test(a_zipped_file_is_unwrapped),
        cmocka_unit_test(truncated_and_mutated_samples_load_or_are_refused),
    };
    return cmocka_run_group_tests(tests, scratch_enter, leave);
}
