// The hierarchy, skins, morph targets, animations and cameras of FBX and Collada files.
#include "base/files/file.h"
#include "import/assimp/process.h"
#include "import/assimp/rig/fbx_objects.h"
#include "import/assimp/rig/fbx_patch.h"
#include "support/render.h"
#include "support/run.h"

static int enter(void **state) {
    import_set_program(getenv("GNOMON"));
    return scratch_enter(state);
}

#define P(name, values) "P: '" name "', '', '', 'A'," values "\n"
#define VECTOR(name, values) "P: '" name "', 'Vector3D', '', 'A'," values "\n"
#define OBJECT(kind, id, name, subclass, body)                                                     \
    kind ": " #id ", '" kind "::" name "', '" subclass "' {\n" body "}\n"
#define PROPERTIES(list) "Properties70: {\n" list "}\n"
#define MODEL(id, name, list) OBJECT("Model", id, name, "Mesh", "Version: 232\n" PROPERTIES(list))
#define LIST(name, count, values) name ": *" #count " {\na: " values "\n}\n"
#define LINK(from, to) "C: 'OO'," #from "," #to "\n"
#define DRIVES(from, to, property) "C: 'OP'," #from "," #to ",'" property "'\n"
#define PAINT(id, color)                                                                           \
    OBJECT("Material", id, "paint", "",                                                            \
           "ShadingModel: 'lambert'\n" PROPERTIES(VECTOR("DiffuseColor", color)))
// Two triangles of a unit square, which share no control points. Its id is 1.
#define SQUARE                                                                                     \
    OBJECT("Geometry", 1, "", "Mesh",                                                              \
           LIST("Vertices", 18, "0,0,0,1,0,0,1,1,0,0,0,0,1,1,0,0,1,0") LIST(                       \
               "PolygonVertexIndex", 6,                                                            \
               "0,1,-3,3,4,-6") "LayerElementMaterial: 0 {\nMappingInformationType: 'ByPolygon'\n" \
                                "ReferenceInformationType: 'IndexToDirect'\n" LIST(                \
                                    "Materials", 2,                                                \
                                    "0,0") "}\n"                                                   \
                                           "Layer: 0 {\nLayerElement: {\nType: "                   \
                                           "'LayerElementMaterial'\nTypedIndex: 0\n}\n}\n")
// A take from 1 s to 2 s, with one curve. DRIVEN connects it.
#define TAKE(values, flags)                                                                        \
    OBJECT("AnimationStack", 90, "walk", "",                                                       \
           PROPERTIES(P("LocalStart", "46186158000") P("LocalStop", "92372316000")))               \
    OBJECT("AnimationLayer", 91, "", "", "")                                                       \
    OBJECT("AnimationCurveNode", 92, "", "", "")                                                   \
    OBJECT("AnimationCurve", 93, "", "",                                                           \
           LIST("KeyTime", 2, "46186158000,92372316000") LIST("KeyValueFloat", 2, values)          \
               LIST("KeyAttrFlags", 1, flags) LIST("KeyAttrDataFloat", 4, "0,0,218434821,0")       \
                   LIST("KeyAttrRefCount", 1, "2"))
#define DRIVEN(id, property, component)                                                            \
    LINK(91, 90) LINK(92, 91) DRIVES(92, id, property) DRIVES(93, 92, "d|" component)
#define LINEAR "4"
#define EASED "1032"
#define HELD "2"

static void write_fbx(const char *objects, const char *connections) {
    Buffer file = {0};
    buffer_printf(
        &file,
        "; FBX 7.4.0 project file\nFBXHeaderExtension: {\nFBXVersion: 7400\n}\n"
        "GlobalSettings: {\nProperties70: {\nP: 'UnitScaleFactor', 'double', '', '',100\n}\n}\n"
        "Objects: {\n" SQUARE "%s}\nConnections: {\n" LINK(2, 0) LINK(1, 2) "%s}\n",
        objects, connections);
    for (char *quote = file.data; (quote = strchr(quote, '\''));) {
        *quote = '"';
    }
    write_text("a.fbx", file.data);
    buffer_free(&file);
}

// The box round the posed vertices of a part, with every clip playing.
static Bounds posed(const char *path, size_t index, double time) {
    const Model *model =
        open_scene(text("{'objects': [{'model': '%s'}]}", path), NULL)->scene->models.items[0];
    const Part *part = &model->parts.items[index];
    Arena arena = {0};
    SkeletonPose pose;
    DeformedMesh mesh;
    const Deformer none = {0};
    assert_true(model->hierarchy.clip_count <= 1 &&
                skeleton_pose_create(&pose, &model->hierarchy, &arena));
    assert_true(deformed_create(&mesh, &part->mesh, part->deformer ? part->deformer : &none,
                                &model->hierarchy, model_placement(model, index).node, &arena));
    skeleton_pose_set(&pose, &(bool){true}, time);
    deformed_apply_pose(&mesh, &pose);
    Bounds box = {glms_vec3_fill(INFINITY), glms_vec3_fill(-INFINITY)};
    for (size_t i = 0; i < mesh.mesh.vertex_count; i++) {
        const vec3s point = glms_mat4_mulv3(mesh.world, mesh.mesh.positions[i], 1);
        box = (Bounds){glms_vec3_minv(box.min, point), glms_vec3_maxv(box.max, point)};
    }
    arena_free(&arena);
    return box;
}

#define FRONT                                                                                      \
    "{'image': {'size': [8, 8], 'antialias': 'none', 'background': 0}, 'ambient': 1, 'lights': "   \
    "[],"                                                                                          \
    " 'camera': {'position': [0.5, 0.5, 5], 'target': [0.5, 0.5, 0], 'ortho_height': 1},"          \
    " 'objects': [{'model': 'a.fbx', 'animation': 'all'}]}"
// A red square, and a green instance of it in front, in a group. The materials have the same name.
#define PAIR(group, front)                                                                         \
    MODEL(2, "back", "")                                                                           \
    PAINT(3, "1,0,0")                                                                              \
    MODEL(6, "group", group)                                                                       \
    MODEL(4, "front", front VECTOR("Lcl Translation", "0,0,1"))                                    \
    PAINT(8, "0,1,0")                                                                              \
    PAINT(7, "0,0,"                                                                                \
             "1")
#define PAIR_LINKS LINK(3, 2) LINK(6, 0) LINK(4, 6) LINK(1, 4) LINK(8, 4)

TEST(instances_have_their_own_materials_and_nodes_have_names) {
    write_fbx(PAIR("", ""), PAIR_LINKS);
    assert_linear(render(FRONT, NULL), 2, 2, 0, 1, 0);
    assert_linear(render(FRONT, "objects.0.omit=[\"group\"]"), 2, 2, 1, 0, 0);

    // The name of a part leaves its children alone. Here "front" is a child of "back".
    write_fbx(PAIR("", ""), LINK(3, 2) LINK(4, 2) LINK(1, 4) LINK(8, 4));
    assert_linear(render(FRONT, "objects.0.omit=[\"back\"]"), 2, 2, 0, 1, 0);
}

TEST(hidden_nodes_are_not_drawn) {
    const char *const hidden[] = {PAIR("", P("Visibility", "0")), PAIR("", P("Show", "0")),
                                  PAIR(P("Visibility", "0"), "")};
    for (size_t i = 0; i < COUNT_OF(hidden); i++) {
        write_fbx(hidden[i], PAIR_LINKS);
        assert_linear(render(FRONT, NULL), 2, 2, 1, 0, 0);
    }
    assert_linear(render(FRONT, "objects.0.omit=[\"front\"]"), 2, 2, 1, 0, 0);
    write_fbx(PAIR(P("Visibility", "0"), P("Visibility Inheritance", "0")), PAIR_LINKS);
    assert_linear(render(FRONT, NULL), 2, 2, 0, 1, 0);

    write_fbx(PAIR(P("Visibility", "0"), "") TAKE("0,1", HELD),
              PAIR_LINKS DRIVEN(6, "Visibility", "Visibility"));
    assert_linear(render(FRONT, NULL), 2, 2, 1, 0, 0);
    assert_vec3_near(posed("a.fbx", 1, 1).max, 1, 1, 1, 1e-6);
}

TEST(only_the_first_level_of_detail_is_drawn) {
    write_fbx(PAIR("", "") MODEL(9, "fine", "") OBJECT("NodeAttribute", 10, "", "LodGroup", ""),
              LINK(9, 6) LINK(10, 6) PAIR_LINKS);
    assert_linear(render(FRONT, NULL), 2, 2, 1, 0, 0);
    write_fbx(PAIR("", "") MODEL(9, "coarse", "") OBJECT("NodeAttribute", 10, "", "LodGroup", ""),
              PAIR_LINKS LINK(9, 6) LINK(10, 6));
    assert_linear(render(FRONT, NULL), 2, 2, 0, 1, 0);
}

TEST(takes_start_at_zero_and_follow_their_curves) {
    const char *const takes[] = {TAKE("0,1", LINEAR), TAKE("0,1", EASED), TAKE("0,1", HELD)};
    const double expected[] = {0.2, 3 * 0.04 - 2 * 0.008, 0};
    for (size_t i = 0; i < COUNT_OF(takes); i++) {
        write_fbx(text(MODEL(2, "a", "") "%s", takes[i]), DRIVEN(2, "Lcl Translation", "Y"));
        assert_vec3_near(posed("a.fbx", 0, 0.2).min, 0, expected[i], 0, 1e-5);
    }
    assert_vec3_near(posed("a.fbx", 0, 0.999).min, 0, 0, 0, 0);
    assert_contains(expect(0, "gnomon info a.fbx").out, "animation 0  walk: 1 s");
    expect(
        0,
        "gnomon render a.fbx --size 4x4 --frames all -o out/ && test $(ls out/*.png | wc -l) = 24");
}

TEST(pivots_and_geometric_transforms_apply_in_motion) {
    // Two full turns, which the keys alone could not tell from none.
    write_fbx(
        MODEL(2, "a", VECTOR("RotationPivot", "1,0,0") VECTOR("GeometricTranslation", "2,0,0"))
            MODEL(4, "child", "") TAKE("0,720", LINEAR),
        LINK(4, 2) LINK(1, 4) DRIVEN(2, "Lcl Rotation", "Z"));
    assert_vec3_near(posed("a.fbx", 0, 0).min, 2, 0, 0, 1e-5);
    assert_vec3_near(posed("a.fbx", 0, 0.125).min, 0, 1, 0, 0.02);
    assert_vec3_near(posed("a.fbx", 1, 0.125).min, 0, -1, 0, 0.02);
}

TEST(scale_is_inherited_in_three_ways) {
    const double sizes[3][2] = {{1, 3}, {3, 1}, {1, 1}};
    for (int type = 0; type < 3; type++) {
        write_fbx(text(MODEL(2, "a", VECTOR("Lcl Scaling", "3,1,1"))
                           MODEL(4, "b",
                                 VECTOR("Lcl Translation", "1,0,0")
                                     VECTOR("Lcl Rotation", "0,0,-90") P("InheritType", "%d")),
                       type),
                  LINK(4, 2) LINK(1, 4));
        const Bounds box = posed("a.fbx", 1, 0);
        assert_vec3_near(box.min, 3, -sizes[type][1], 0, 1e-5);
        assert_vec3_near(box.max, 3 + sizes[type][0], 0, 0, 1e-5);
    }
}

TEST(skins_have_any_number_of_influences_and_split_vertices) {
    // Five bones share the point at 0, and one of them rises. The point that coincides stays.
    Buffer objects = {0};
    Buffer links = {0};
    buffer_append_text(&objects, MODEL(2, "a", VECTOR("Lcl Translation", "7,0,0"))
                                     OBJECT("Deformer", 3, "", "Skin", "") TAKE("0,5", LINEAR));
    buffer_append_text(&links, LINK(3, 1) DRIVEN(14, "Lcl Translation", "Z"));
    for (int i = 0; i < 5; i++) {
        buffer_printf(
            &objects,
            "Model: 1%d, 'Model::bone', 'LimbNode' {\n}\nDeformer: 2%d, '', 'Cluster' {\n" LIST(
                "Indexes", 1, "3") LIST("Weights", 1, "0.1")
                LIST("Transform", 16, "1,0,0,0,0,1,0,0,0,0,1,0,7,0,0,1")
                    LIST("TransformLink", 16, "1,0,0,0,0,1,0,0,0,0,1,0,0,0,0,1") "}\n",
            i, i);
        buffer_printf(&links, "C: 'OO',1%d,0\nC: 'OO',1%d,2%d\nC: 'OO',2%d,3\n", i, i, i, i);
    }
    write_fbx(objects.data, links.data);
    buffer_free(&objects);
    buffer_free(&links);
    const Bounds box = posed("a.fbx", 0, 1);
    assert_vec3_near(box.min, 7, 0, 0, 1e-5);
    assert_vec3_near(box.max, 8, 1, 1, 1e-5);
}

#define SHAPE(id, offset)                                                                          \
    OBJECT("Geometry", id, "", "Shape", LIST("Indexes", 1, "3") LIST("Vertices", 3, offset))
#define SHAPES                                                                                     \
    MODEL(2, "a", VECTOR("Lcl Scaling", "1,1,2"))                                                  \
    OBJECT("Deformer", 3, "", "BlendShape", "")                                                    \
    OBJECT("Deformer", 4, "", "BlendShapeChannel",                                                 \
           "DeformPercent: 25\n" LIST("FullWeights", 2, "50,100"))                                 \
    SHAPE(5, "0,0,1") SHAPE(6, "0,0,5")
#define SHAPE_LINKS LINK(3, 1) LINK(4, 3) LINK(5, 4) LINK(6, 4)

TEST(blend_shapes_have_rest_weights_and_in_betweens) {
    write_fbx(SHAPES, SHAPE_LINKS);
    assert_near(posed("a.fbx", 0, 0).max.z, 1, 1e-5);
    write_fbx(SHAPES TAKE("0,100", LINEAR),
              SHAPE_LINKS DRIVEN(4, "DeformPercent", "DeformPercent"));
    assert_near(posed("a.fbx", 0, 0).max.z, 0, 1e-5);
    assert_near(posed("a.fbx", 0, 0.75).max.z, 6, 1e-5);
}

// A square with a normal map, whose UVs are mirrored about its diagonal. A blend shape lifts the
// end of the diagonal, and a bone carries the start.
static const char MIRRORED[] =
    "Model: 2, 'Model::a', 'Mesh' {\n}\nModel: 8, 'Model::b', 'Mesh' {\n}\n"
    "Geometry: 7, '', 'Mesh' {\nVertices: *12 {\na: 0,0,0,1,0,0,0,1,0,1,1,0\n}\n"
    "PolygonVertexIndex: *6 {\na: 0,1,-4,0,3,-3\n}\n"
    "LayerElementUV: 0 {\nMappingInformationType: 'ByVertice'\n"
    "ReferenceInformationType: 'Direct'\nUV: *8 {\na: 0,0,1,0,1,0,1,1\n}\n}\n"
    "LayerElementMaterial: 0 {\nMappingInformationType: 'AllSame'\n"
    "ReferenceInformationType: 'IndexToDirect'\nMaterials: *1 {\na: 0\n}\n}\n"
    "Layer: 0 {\nLayerElement: {\nType: 'LayerElementUV'\nTypedIndex: 0\n}\n"
    "LayerElement: {\nType: 'LayerElementMaterial'\nTypedIndex: 0\n}\n}\n}\n"
    "Material: 9, 'Material::m', '' {\n}\n"
    "Texture: 10, 'Texture::n', '' {\nRelativeFilename: 'n.png'\n}\n"
    "Deformer: 3, '', 'BlendShape' {\n}\n"
    "Deformer: 4, '', 'BlendShapeChannel' {\nDeformPercent: 100\n}\n"
    "Deformer: 11, '', 'Skin' {\n}\nModel: 12, 'Model::bone', 'LimbNode' {\n}\n"
    "Deformer: 13, '', 'Cluster' {\nIndexes: *1 {\na: 0\n}\nWeights: *1 {\na: 1\n}\n"
    "Transform: *16 {\na: 1,0,0,0,0,1,0,0,0,0,1,0,0,0,-2,1\n}\n"
    "TransformLink: *16 {\na: 1,0,0,0,0,1,0,0,0,0,1,0,0,0,2,1\n}\n}\n" SHAPE(5, "0,0,3");

TEST(vertices_that_are_split_for_tangents_keep_their_bones_and_blend_shapes) {
    write_png("n.png", 1, 1, (const uint8_t[]){128, 128, 255, 255});
    write_fbx(MIRRORED, "C: 'OO',8,0\nC: 'OO',7,8\nC: 'OO',9,8\nC: 'OP',10,9,'NormalMap'\n"
                        "C: 'OO',3,7\nC: 'OO',4,3\nC: 'OO',5,4\n"
                        "C: 'OO',11,7\nC: 'OO',13,11\nC: 'OO',12,13\nC: 'OO',12,0\n");
    LoadedScene *loaded = open_scene("{'objects': [{'model': 'a.fbx'}]}", NULL);
    const Mesh *mesh = loaded->scene->drawables.items[1].mesh;
    assert_int_equal(mesh->vertex_count, 6);
    const Mesh *moved = frame_at(loaded, 0)->state.draws.items[1].mesh;
    const double heights[] = {-2, 0, 3, -2, 3, 0};
    for (size_t i = 0; i < 6; i++) {
        assert_near(mesh->tangents[mesh->indices[i]].w, i < 3 ? 1 : -1, 0);
        assert_near(moved->positions[moved->indices[i]].z, heights[i], 1e-5);
    }
}

// From a height of 2, with a right angle of view, the square fills the middle of the top right.
static void assert_camera_view(const char *path) {
    const Image *image =
        render(text("{'image': {'size': [8, 8], 'antialias': 'none', 'background': 0},"
                    " 'camera': 'eye', 'objects': [{'model': '%s'}]}",
                    path),
               NULL);
    for (int i = 0; i < 64; i++) {
        assert_int_equal(image_pixel(image, i % 8, i / 8)[0] > 0, i % 8 / 2 == 2 && i / 16 == 1);
    }
}

#define LENS OBJECT("NodeAttribute", 5, "", "Camera", PROPERTIES(P("FieldOfView", "90")))

TEST(fbx_cameras_look_along_x_or_at_their_target) {
    write_fbx(MODEL(2, "a", "") LENS MODEL(
                  4, "eye", VECTOR("Lcl Translation", "0,0,2") VECTOR("Lcl Rotation", "0,90,0")),
              LINK(4, 0) LINK(5, 4));
    assert_camera_view("a.fbx");
    write_fbx(MODEL(2, "a", "") LENS MODEL(4, "eye", VECTOR("Lcl Translation", "0,0,2")),
              LINK(4, 0) LINK(5, 4) DRIVES(2, 4, "LookAtProperty"));
    assert_camera_view("a.fbx");
}

TEST(what_is_not_read_is_reported) {
    write_fbx(MODEL(2, "a", "") OBJECT("NodeAttribute", 5, "", "Light", PROPERTIES(""))
                  OBJECT("Constraint", 6, "", "Aim", "") TAKE("0,1", LINEAR),
              LINK(5, 2) DRIVEN(5, "Intensity", "Intensity"));
    const Run result = expect(0, "gnomon info a.fbx");
    assert_contains(result.err, "a.fbx: the file's lights are not read");
    assert_contains(result.err, "a.fbx: constraints are not read");
    assert_contains(result.err, "a.fbx: only the animation of transforms");

    write_text("text.fbx",
               "; FBX 6.1.0 project file\nFBXHeaderExtension: {\nFBXVersion: 6100\n}\n");
    write_bytes("binary.fbx", "Kaydara FBX Binary  \0\x1a\0\xd4\x17\0\0", 27);
    const char *const old = "this is FBX 6.1, and gnomon reads FBX 7.1 (2011) and later; export it";
    assert_contains(expect(2, "gnomon info text.fbx").err, old);
    assert_contains(expect(2, "gnomon info binary.fbx").err, old);
}

TEST(metalness_and_roughness_pictures_have_their_own_slots) {
    write_png("m.png", 1, 1, (uint8_t[]){9, 9, 9, 255});
    write_png("r.png", 1, 1, (uint8_t[]){99, 99, 99, 255});
    write_fbx(MODEL(2, "a", "") PAINT(3, "1,1,1")
                  OBJECT("Texture", 4, "", "", "RelativeFilename: 'm.png'\n")
                      OBJECT("Texture", 5, "", "", "RelativeFilename: 'r.png'\n"),
              LINK(3, 2) DRIVES(4, 3, "Maya|TEX_metallic_map")
                  DRIVES(5, 3, "Maya|TEX_roughness_map"));
    const Material *material = open_scene(FRONT, NULL)->scene->models.items[0]->materials.items;
    assert_int_equal(material_texture(material, MAP_METALLIC)->levels[0].pixels[0], 9);
    assert_int_equal(material_texture(material, MAP_ROUGHNESS)->levels[0].pixels[0], 99);
    assert_near(material->surface.metallic * material->surface.roughness, 1, 0);
}

#define SOURCE(id, kind, total, count, stride, values, parameters)                                 \
    "<source id='" id "'><" kind "_array id='" id "a' count='" #total "'>" values "</" kind        \
    "_array>"                                                                                      \
    "<technique_common><accessor source='#" id "a' count='" #count "' stride='" #stride            \
    "'>" parameters "</accessor></technique_common></source>"
#define FLOAT(name) "<param name='" name "' type='float'/>"
#define INPUT(semantic, id) "<input semantic='" semantic "' source='#" id "'/>"
#define GEOMETRY(id, z)                                                                            \
    "<geometry id='" id "' name='" id "'><mesh>" SOURCE(                                           \
        id "p", "float", 12, 4, 3, "0 0 " z " 1 0 0 1 1 0 0 1 0",                                  \
        FLOAT("X") FLOAT("Y")                                                                      \
            FLOAT("Z")) "<vertices id='" id                                                        \
                        "v'>" INPUT(                                                               \
                            "POSITION", id                                                         \
                            "p") "</vertices><triangles count='2'>"                                \
                                 "<input semantic='VERTEX' source='#" id                           \
                                 "v' offset='0'/><p>0 1 2 0 2 3</p></triangles></mesh></geometry>"

static void write_collada(const char *libraries, const char *nodes) {
    Buffer file = {0};
    buffer_printf(
        &file,
        "<?xml version='1.0'?><COLLADA version='1.4.1'><library_geometries>" GEOMETRY("g", "0")
            GEOMETRY("up", "4") "</library_geometries>%s<library_visual_scenes><visual_scene "
                                "id='w'>%s</visual_scene>"
                                "</library_visual_scenes><scene><instance_visual_scene "
                                "url='#w'/></scene></COLLADA>",
        libraries, nodes);
    write_text("a.dae", file.data);
    buffer_free(&file);
}

#define SKIN                                                                                       \
    "<library_controllers><controller id='c'><skin source='#g'>"                                   \
    "<bind_shape_matrix>1 0 0 5 0 1 0 0 0 0 1 0 0 0 0 1</bind_shape_matrix>" SOURCE(               \
        "j", "Name", 1, 1, 1, "joint",                                                             \
        "<param name='JOINT' type='name'/>") SOURCE("b", "float", 16, 1, 16,                       \
                                                    "1 0 0 0 0 1 0 -1 0 0 1 0 0 0 0 1",            \
                                                    "<param name='TRANSFORM' type='float4x4'/>")   \
        SOURCE("k", "float", 1, 1, 1, "1", FLOAT("WEIGHT")) "<joints>" INPUT("JOINT", "j") INPUT(  \
            "INV_BIND_MATRIX",                                                                     \
            "b") "</joints><vertex_weights count='4'><input semantic='JOINT' source='#j' "         \
                 "offset='0'/>"                                                                    \
                 "<input semantic='WEIGHT' source='#k' offset='1'/><vcount>1 1 1 1</vcount>"       \
                 "<v>0 0 0 0 0 0 0 "                                                               \
                 "0</v></vertex_weights></skin></controller></library_controllers>"                \
                 "<library_animations><animation id='rise' name='rise'>" SOURCE(                   \
                     "t", "float", 2, 2, 1, "1 3", FLOAT("TIME"))                                  \
                     SOURCE("o", "float", 2, 2, 1, "0 4",                                          \
                            FLOAT("Z")) "<sampler id='s'>" INPUT("INPUT", "t")                     \
                         INPUT("OUTPUT",                                                           \
                               "o") "</sampler>"                                                   \
                                    "<channel source='#s' "                                        \
                                    "target='bone/move.Z'/></animation></library_animations>"

TEST(collada_skins_follow_nameless_joints_and_clips_have_spans) {
    const char *const nodes =
        "<node id='bone' sid='joint' type='JOINT'><translate sid='move'>0 1 0</translate></node>"
        "<node id='n' name='body'><instance_controller url='#c'/></node>";
    write_collada(SKIN, nodes);
    assert_vec3_near(posed("a.dae", 0, 0.5).min, 5, 0, 1, 1e-5);
    assert_contains(expect(0, "gnomon info a.dae").out, "animation 0  rise: 2 s");
    write_collada(SKIN
                  "<library_animation_clips><animation_clip id='x' name='end' start='2' end='2.5'>"
                  "<instance_animation url='#rise'/></animation_clip></library_animation_clips>",
                  nodes);
    assert_vec3_near(posed("a.dae", 0, 0.5).min, 5, 0, 3, 1e-5);
    assert_contains(expect(0, "gnomon info a.dae").out, "animation 0  end: 0.5 s");
}

#define MORPH                                                                                      \
    "<library_controllers><controller id='c'><morph source='#g' method='NORMALIZED'>" SOURCE(      \
        "m", "IDREF", 1, 1, 1, "up", "<param name='IDREF' type='IDREF'/>")                         \
        SOURCE("k", "float", 1, 1, 1, "0.5",                                                       \
               FLOAT("MORPH_WEIGHT")) "<targets>" INPUT("MORPH_TARGET", "m")                       \
            INPUT("MORPH_WEIGHT", "k") "</targets></morph></controller></library_controllers>"
#define SMILE                                                                                      \
    "<library_animations><animation id='smile'>" SOURCE("t", "float", 2, 2, 1, "1 3",              \
                                                        FLOAT("TIME"))                             \
        SOURCE("o", "float", 2, 2, 1, "0 1", FLOAT("W")) "<sampler id='s'>" INPUT("INPUT", "t")    \
            INPUT("OUTPUT",                                                                        \
                  "o") "</sampler>"                                                                \
                       "<channel source='#s' target='k(0)'/></animation></library_animations>"

TEST(collada_morphs_keep_their_weights) {
    const char *const node = "<node id='n'><instance_controller url='#c'/></node>";
    write_collada(MORPH, node);
    assert_near(posed("a.dae", 0, 0).max.z, 2, 1e-5);
    write_collada(MORPH SMILE, node);
    assert_near(posed("a.dae", 0, 1.5).max.z, 3, 1e-5);
}

TEST(collada_cameras_may_be_orthographic_or_give_one_angle) {
    const char *const lenses[] = {
        "<perspective><yfov>90</yfov></perspective>",
        "<orthographic><xmag>2</xmag><aspect_ratio>1</aspect_ratio></orthographic>"};
    for (size_t i = 0; i < COUNT_OF(lenses); i++) {
        write_collada(
            text("<library_cameras><camera id='l'><optics><technique_common>%s</technique_common>"
                 "</optics></camera></library_cameras>",
                 lenses[i]),
            "<node id='n'><instance_geometry url='#g'/></node><node name='eye'>"
            "<translate>0 0 2</translate><instance_camera url='#l'/></node>");
        assert_camera_view("a.dae");
    }
}

// Returns how many numbers the geometries have as vertices, or -1 if the file is refused.
static int count_coordinates(const char *bytes, size_t size) {
    Buffer file = {0};
    buffer_append(&file, bytes, size);
    FbxDocument document = {0};
    Error error;
    int count = fbx_document_read(&document, &file, &error) ? 0 : -1;
    for (size_t i = 0; count >= 0 && i < document.count; i++) {
        FbxArray array;
        assert_true(fbx_array(document.objects[i].element, "Vertices", &document.arena, &array));
        count += (int)array.count;
    }
    assert_true(count >= 0 || strncmp(error.message, "byte ", 5) == 0);
    arena_free(&document.arena);
    buffer_free(&file);
    return count;
}

TEST(a_patched_binary_file_keeps_its_structure) {
    write_collada("", "<node id='n'><instance_geometry url='#g'/></node>");
    expect(0, "assimp export a.dae b.fbx -ffbx");
    Buffer file = {0};
    Buffer copy = {0};
    FbxDocument document = {0};
    Error error;
    assert_ok(file_read_named("b.fbx", &file, &error) &&
                  fbx_document_read(&document, &file, &error),
              error);
    assert_true(fbx_patch_objects(&file, &document.root, &copy));
    assert_int_equal(count_coordinates(copy.data, copy.size), 18);
    FbxElement root;
    assert_ok(fbx_parse(&copy, &document.arena, &root, &error), error);
    assert_int_equal(fbx_child(&root, "Objects")->value_count, 3);
    assert_non_null(fbx_child(&root, "Connections"));
    arena_free(&document.arena);
    buffer_free(&file);
    buffer_free(&copy);
}

TEST(the_fbx_parser_survives_truncation_and_mutation) {
    write_fbx(MODEL(2, "a", ""), "");
    expect(0, "assimp export a.fbx b.fbx -ffbx");
    unsigned seed = 1;
    for (int binary = 0; binary < 2; binary++) {
        Buffer file = {0};
        Error error;
        assert_ok(file_read_named(binary ? "b.fbx" : "a.fbx", &file, &error), error);
        assert_int_equal(count_coordinates(file.data, file.size), 18);
        for (size_t size = 0; size < file.size; size++) {
            assert_true(count_coordinates(file.data, size) <= 18);
            char *byte = &file.data[(size_t)rand_r(&seed) % file.size];
            const char saved = *byte;
            *byte = (char)rand_r(&seed);
            count_coordinates(file.data, file.size);
            *byte = saved;
        }
        buffer_free(&file);
    }
    for (int depth = FBX_MAX_DEPTH; depth <= FBX_MAX_DEPTH + 1; depth++) {
        Buffer file = {0};
        for (int i = 0; i < 2 * depth; i++) {
            buffer_append_text(&file, i < depth ? "A: {" : "}");
        }
        assert_int_equal(count_coordinates(file.data, file.size), FBX_MAX_DEPTH - depth);
        buffer_free(&file);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(instances_have_their_own_materials_and_nodes_have_names),
        cmocka_unit_test(hidden_nodes_are_not_drawn),
        cmocka_unit_test(only_the_first_level_of_detail_is_drawn),
        cmocka_unit_test(takes_start_at_zero_and_follow_their_curves),
        cmocka_unit_test(pivots_and_geometric_transforms_apply_in_motion),
        cmocka_unit_test(scale_is_inherited_in_three_ways),
        cmocka_unit_test(skins_have_any_number_of_influences_and_split_vertices),
        cmocka_unit_test(blend_shapes_have_rest_weights_and_in_betweens),
        cmocka_unit_test(vertices_that_are_split_for_tangents_keep_their_bones_and_blend_shapes),
        cmocka_unit_test(fbx_cameras_look_along_x_or_at_their_target),
        cmocka_unit_test(what_is_not_read_is_reported),
        cmocka_unit_test(metalness_and_roughness_pictures_have_their_own_slots),
        cmocka_unit_test(collada_skins_follow_nameless_joints_and_clips_have_spans),
        cmocka_unit_test(collada_morphs_keep_their_weights),
        cmocka_unit_test(collada_cameras_may_be_orthographic_or_give_one_angle),
        cmocka_unit_test(a_patched_binary_file_keeps_its_structure),
        cmocka_unit_test(the_fbx_parser_survives_truncation_and_mutation),
    };
    return cmocka_run_group_tests(tests, enter, render_leave);
}
