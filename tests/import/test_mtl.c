#include "asset/model.h"
#include "base/buffer.h"
#include "import/import.h"
#include "support/render.h"

// These are valid until the next load.
static Model model;
static TextureSet textures;
static Warnings warnings;
static Error error;

// Loads an OBJ file that consists of `statements` followed by one triangle.
static bool try_load(const char *statements) {
    model_destroy(&model);
    texture_set_destroy(&textures);
    strings_free(&warnings.lines);
    Buffer text = {0};
    buffer_printf(&text, "%s\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", statements);
    write_text("in/m.obj", buffer_text(&text));
    buffer_free(&text);
    return model_load(&model, "in/m.obj", &textures, &warnings, &error);
}

static const Material *load(const char *statements) {
    assert_ok(try_load(statements), error);
    return &model.materials.items[0];
}

static const Material *define(const char *body) {
    Buffer text = {0};
    buffer_printf(&text, "newmtl a\n%s\n", body);
    write_text("in/m.mtl", buffer_text(&text));
    buffer_free(&text);
    return load("mtllib m.mtl\nusemtl a");
}

TEST(values_are_read_as_written) {
    const Surface *s =
        &define("Ka 0.25\n\tkd 0,5 0.25 1 # blue\nKs 1 0 0\nKe 17 12 4\nNs 50\nd 0.75\nNi 2")
             ->surface;
    assert_vec3_near(s->ambient, 0.25, 0.25, 0.25, 0);
    assert_vec3_near(s->color, 0.5, 0.25, 1, 0);
    assert_vec3_near(s->specular, 1, 0, 0, 0);
    assert_vec3_near(s->emissive, 17, 12, 4, 0);
    assert_near(s->shininess, 50, 0);
    assert_near(s->opacity, 0.75, 0);
    assert_int_equal(warnings.lines.count, 0);
    s = &define("Kd xyz 0.9505 1 1.089")->surface; // D65
    assert_vec3_near(s->color, 1, 1, 1, 1e-3);
}

TEST(missing_or_conflicting_values_follow_conventions) {
    assert_near(define("Tr 0.25")->surface.opacity, 0.75, 0);
    assert_near(define("d 0.5\nTr 0.25")->surface.opacity, 0.5, 0);
    assert_near(define("Ns 0")->surface.shininess, 1, 0);
    assert_near(define("illum 1\nKs 1")->surface.specular.x, 0, 0);
    assert_near(define("illum 2\nKs 1")->surface.specular.x, 1, 0);
    assert_near(define("map_Kd a.png\nKd 0 0 0")->surface.color.x, 1, 0);
    assert_near(define("map_Kd a.png\nKd 0.5")->surface.color.x, 0.5, 0);
    assert_near(define("map_Ks a.png")->surface.specular.x, 1, 0);
    assert_near(define("map_Ke a.png")->surface.emissive.x, 1, 0);
    assert_true(define("Kd 1")->surface.ambient.x < 0);
    assert_true(define("Ka 0 0 0")->surface.ambient.x < 0);
    assert_near(define("Ka 1\n# not Blender")->surface.ambient.x, 1, 0);
    write_text("in/m.mtl", "\n# Blender 3.4 MTL File\nnewmtl a\nKa 1 1 1\n");
    assert_true(load("mtllib m.mtl\nusemtl a")->surface.ambient.x < 0);
}

TEST(map_options_are_read_or_skipped) {
    const Material *material = define(
        "map_Kd -blendu off -s 2 3 1 -t 1 1 -o -0.5 -clamp on -texres 512 -boost 2 1 a#2.png \n"
        "map_d -imfchan g -mm 0.25 0.5 -cc on -type sphere -blendv on b.png # mask\n"
        "norm n.png -bm 0.5\nbump -bm 9 h.png");
    const Map *color = &material->maps[MAP_COLOR];
    assert_string_equal(color->texture->request.path, "in/1 a#2.png");
    assert_near(color->sampling.scale.x, 2, 0);
    assert_near(color->sampling.scale.y, 3, 0);
    assert_near(color->sampling.offset.x, -0.5, 0);
    assert_near(color->sampling.offset.y, 0, 0);
    assert_int_equal(color->sampling.wrap[1], WRAP_CLAMP);
    const TextureRequest *mask = &material->maps[MAP_OPACITY].texture->request;
    assert_string_equal(mask->path, "in/b.png");
    assert_int_equal(mask->use, TEXTURE_SCALAR);
    assert_int_equal(mask->channel, CHANNEL_GREEN);
    assert_near(mask->base, 0.25, 0);
    assert_near(mask->gain, 0.5, 0);
    assert_string_equal(material->maps[MAP_NORMAL].texture->request.path, "in/n.png");
    assert_near(material->surface.normal_strength, 0.5, 0);
    assert_int_equal(textures.textures.count, 3);
}

TEST(textures_are_found_however_they_were_named) {
    write_text("in/Tex/My t.png", "");
    const char *const lines[] = {
        "map_Kd Tex/My t.png",
        "map_Kd tex\\my T.PNG ",
        "map_Kd \"Tex/My t.png\"",
        "map_Kd ../old/Tex/My t.png",
        "map_Kd C:\\Users\\me\\tex\\My t.png",
        "map_Kd /no/such/folder/my t.png",
        "map_Kd Tex/My \\\n t.png",
    };
    for (size_t i = 0; i < COUNT_OF(lines); i++) {
        assert_string_equal(define(lines[i])->maps[MAP_COLOR].texture->request.path,
                            "in/Tex/My t.png");
    }
    write_text("in/lib/b.mtl", "newmtl b\nmap_Kd Tex/My t.png\nnewmtl unused\nmap_Kd no.png");
    assert_string_equal(load("mtllib LIB\\b.mtl\nusemtl b")->maps[MAP_COLOR].texture->request.path,
                        "in/Tex/My t.png");
    assert_int_equal(textures.textures.count, 1);
}

TEST(names_may_have_spaces_and_mtllib_may_list_several_files) {
    write_text("in/one two.mtl", "newmtl Material #1\nNs 11\nnewmtl Material #2 # two\nNs 12\n");
    write_text("in/three.mtl", "newmtl Material #1\nNs 99\nnewmtl Wood\nNs 13\n");
    write_text("in/no extension", "newmtl a\nNs 14\n");
#define BOTH "mtllib one two.mtl\tThree.MTL\n"
    assert_near(load(BOTH "usemtl Material #1")->surface.shininess, 11, 0);
    assert_near(load(BOTH "usemtl Material #2 ")->surface.shininess, 12, 0);
    assert_near(load(BOTH "usemtl wood #oak")->surface.shininess, 13, 0);
    assert_near(load("usemtl a\nmtllib no extension")->surface.shininess, 14, 0);
}

TEST(a_missing_file_or_material_warns_once) {
    assert_near(load("\nmtllib gone.mtl\nmtllib gone.mtl\nusemtl a")->surface.color.x, 0.8, 1e-6);
    assert_int_equal(warnings.lines.count, 1);
    assert_contains(warnings.lines.items[0], "in/m.obj:2: cannot find \"gone.mtl\"");

    write_text("in/broken.png", "text");
    const Material *material = define("\nmap_Kd broken.png");
    assert_ok(texture_set_load(&textures, &warnings, &error), error);
    assert_null(material_texture(material, MAP_COLOR));
    assert_int_equal(warnings.lines.count, 1);
    assert_contains(warnings.lines.items[0], "in/m.mtl:3: in/broken.png: not a PNG, JPEG");

    load("mtllib m.mtl\nusemtl b\nf 1 2 3\ng other");
    assert_int_equal(warnings.lines.count, 1);
    assert_contains(warnings.lines.items[0], "in/m.obj:2: material \"b\" is not defined");
}

TEST(bad_values_name_their_line) {
    const char *const cases[][2] = {
        {"newmtl a\nKd 1 red 1", "in/m.mtl:2: \"red\" is not a finite number"},
        {"newmtl a\nKd 1 1", "in/m.mtl:2: a colour is 1 or 3 numbers"},
        {"newmtl a\n\nmap_Kd -s a.png", "in/m.mtl:3: \"a.png\" is not a finite number"},
        {"newmtl a\nmap_Kd -clamp a.png", "in/m.mtl:2: -clamp takes on or off"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_text("in/m.mtl", cases[i][0]);
        assert_false(try_load("mtllib m.mtl"));
        assert_contains(error.message, cases[i][1]);
    }
}

TEST(values_that_are_not_finite_cost_a_warning) {
    const Surface *s = &define("Kd 1 -nan(ind) 1\nNs 1.#INF\nd nan\nPr high")->surface;
    assert_near(s->color.x, 0.8, 1e-6);
    assert_near(s->shininess, 32, 0);
    assert_near(s->opacity, 1, 0);
    assert_int_equal(s->shading, SHADING_BLINN_PHONG);
    assert_int_equal(warnings.lines.count, 1);
    assert_contains(warnings.lines.items[0], "in/m.mtl:2: a value is not a finite number");
}

TEST(tr_never_makes_a_material_invisible) {
    const struct {
        const char *body;
        float opacity;
    } cases[] = {
        {"Tr 1", 1},
        {"Tr 0", 1},
        {"d 1\nTr 1", 1},
        {"d 1\nTr 0", 1},
        {"Tr 1\nd 0", 0},
        {"Tr 0.25\nnewmtl b\nTr 1", 0.25F},
        {"Tr 0.25\nnewmtl b\nTr 1\nnewmtl c\nTr 0", 0.75F},
        {"Tr 0.25\nnewmtl b\nTr 1\nd 0", 0.75F},
        {"Kd 1\nnewmtl b\nTr 1", 1},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        REQUIRE(define(cases[i].body)->surface.opacity == cases[i].opacity, "%s", cases[i].body);
    }
}

TEST(only_wide_and_bright_highlights_are_dimmed) {
    assert_near(define("Ks 1\nNs 0")->surface.specular.x, 0, 0);
    assert_near(define("map_Ks a.png\nNs 1")->surface.specular.x, 0.001, 1e-6);
    const Surface *s = &define("Ks 1 0.5 0\nNs 5")->surface;
    assert_vec3_near(s->specular, 0.125, 0.0625, 0, 0);
    assert_near(define("Ks 0.1\nNs 5")->surface.specular.x, 0.1F, 0);
    assert_near(define("Ks 2\nNs 10")->surface.specular.x, 2, 0);
    write_text("in/m.mtl", "# Blender 4.0\nnewmtl a\nKs 0.5\nNs 8\nnewmtl b\nKs 0.5\nNs 40\n");
    assert_near(load("mtllib m.mtl\nusemtl a")->surface.specular.x, 1 / 64.0, 0);
    assert_near(load("mtllib m.mtl\nusemtl b")->surface.specular.x, 0.5, 0);
}

TEST(pbr_statements_select_pbr_shading) {
    const Surface *s = &define("Pr 0.25\nPm 2\nKe 1 2 3\nKa 1\nNs 900")->surface;
    assert_int_equal(s->shading, SHADING_PBR);
    assert_near(s->roughness, 0.25, 0);
    assert_near(s->metallic, 1, 0);
    assert_vec3_near(s->emissive, 1, 2, 3, 0);
    assert_true(s->ambient.x < 0);
    assert_near(define("Pr 0")->surface.roughness, 0, 0);
    assert_near(define("Pm 1\nNs 160")->surface.roughness, 1 / 3.0, 1e-6);
    assert_near(define("map_Pm gone.png")->surface.metallic, 0, 0);
    assert_near(define("map_Pr gone.png")->surface.roughness, 0.5, 0);
    write_text("in/m.mtl", "# Blender 4.0\nnewmtl a\nPm 0\nNs 40\n");
    assert_near(load("mtllib m.mtl\nusemtl a")->surface.roughness, 0.8, 1e-6);
}

static const Surface *from_blender(const char *body) {
    write_text("in/m.mtl", text("# Blender 3.4.1 MTL File: 'None'\nnewmtl a\n%s\n", body));
    return &load("mtllib m.mtl\nusemtl a")->surface;
}

// What Blender writes for a Principled BSDF that is left as it is.
#define PRINCIPLED "Kd 0.8 0.8 0.8\nKs 0.5 0.5 0.5\nNi 1.45\nd 1\nillum 2\nPr 0.5\nPm 0\n"
#define NO_LOBES "Ps 0\nPc 0\nPcr 0.03\naniso 0\nanisor 0\n"

TEST(pbr_statements_feed_the_factors) {
    const Factors *f =
        &define("Pr 1\nNi 1.8\nPc 0.5\nPcr 0.25\nPs 0.75\naniso 2\nanisor 0.25")->surface.factors;
    assert_true(f->ior == 1.8F && f->clearcoat == 0.5F && f->clearcoat_roughness == 0.25F);
    assert_vec3_near(f->sheen_color, 0.75, 0.75, 0.75, 0);
    assert_true(f->sheen_roughness == 0.5F && f->anisotropy_strength == 1 && f->transmission == 0);
    assert_near(f->anisotropy_rotation, M_PI / 2, 1e-6);
    assert_near(from_blender("Pr 1\nPc 3")->factors.clearcoat, 0.75, 0);
    assert_int_equal(material_features(define("Pc 1")), FEATURE_CLEARCOAT);
    assert_int_equal(material_features(define("Ps 1")), FEATURE_SHEEN);
    assert_int_equal(material_features(define("aniso 1")), FEATURE_ANISOTROPY);
}

TEST(the_defaults_of_exporters_switch_nothing_on) {
    from_blender(PRINCIPLED NO_LOBES);
    assert_int_equal(material_features(&model.materials.items[0]), 0);
    const char *const bodies[] = {
        "Pr 1\nNi 0",
        "Pr 1\nNi 1",
        "Pr 1\nNi 1000",
        "Pr 1\nTf 1 1 1",
        "Pr 1\nTf 0 0 0\nillum 7",
        "Pr 1\nillum 4\nTf 1.00 1.00 1.00\nNi 1.00",            // Maya
        "Pr 1\nillum 2\nTf 1 1 1\nNi 1.5\nd 1\nTr 0",           // 3ds Max
        "Pr 1\nillum 2\nTf 0.3 0.3 0.3\nNi 1.5\nd 0.3\nTr 0.7", // 3ds Max, half clear
    };
    for (size_t i = 0; i < COUNT_OF(bodies); i++) {
        REQUIRE(material_features(define(bodies[i])) == 0, "%s", bodies[i]);
    }
}

TEST(tf_makes_glass) {
    const Surface *s = from_blender(PRINCIPLED NO_LOBES "Tf 1 1 1");
    assert_true(s->factors.transmission == 1 && s->factors.ior == 1.45F && s->color.x == 0.8F);
    s = from_blender("Pr 0\nKd 0\nd 0.5\nTf 0.25 0.25 0.25");
    assert_true(s->factors.transmission == 0.25F && s->color.x == 0 && s->opacity == 0.5F);
    s = &define("Pr 0\nKd 0 0 0\nTf 1 1 1\nillum 7\nNi 1.33")->surface;
    assert_true(s->factors.transmission == 1 && s->factors.ior == 1.33F && s->color.x == 1);
    s = &define("Pr 0\nKd 0.5 1 1\nTf 0.5 0.25 0")->surface;
    assert_near(s->factors.transmission, 0.5, 0);
    assert_vec3_near(s->color, 0.5, 0.5, 0, 0);
}

TEST(materials_without_pbr_ignore_its_factors) {
    const Material plain = *define("Kd 0.5");
    const Material *material =
        define("Kd 0.5\nNi 2\nTf 0.5 0.1 0.1\nTf spectral a.rfl\nNi high\nmap_Tf a.png\n" NO_LOBES);
    assert_memory_equal(&material->surface, &plain.surface, sizeof plain.surface);
    assert_int_equal(textures.textures.count + warnings.lines.count, 0);
    assert_near(define("Pr 1\nTf 0.5 0.5")->surface.factors.transmission, 0, 0);
    assert_int_equal(warnings.lines.count, 1);
    assert_contains(warnings.lines.items[0], "in/m.mtl:3: a value is not a finite number");
}

TEST(the_maps_of_factors_are_linear_and_grey) {
    write_png("in/grey.png", 1, 1, (uint8_t[]){153, 153, 153, 51});
    write_png("in/mixed.png", 1, 1, (uint8_t[]){10, 20, 30, 255});
    const Material *material =
        define("Pc 0\nmap_Pc grey.png\nPcr 0.5\nmap_Pcr -imfchan b mixed.png\n"
               "map_Ps grey.png\nmap_Tf grey.png");
    assert_ok(texture_set_load(&textures, &warnings, &error), error);
    const Factors *f = &material->surface.factors;
    assert_true(f->clearcoat == 1 && f->clearcoat_roughness == 0.5F && f->sheen_color.y == 1 &&
                f->transmission == 1);
    const MapSlot slots[] = {MAP_CLEARCOAT, MAP_SHEEN_COLOR, MAP_TRANSMISSION,
                             MAP_CLEARCOAT_ROUGHNESS};
    for (size_t i = 0; i < COUNT_OF(slots); i++) {
        const Texture *texture = material_texture(material, slots[i]);
        assert_int_equal(texture->request.use, TEXTURE_SCALAR);
        assert_int_equal(texture->levels[0].pixels[0], i < 3 ? 153 : 30);
    }
    assert_int_equal(material_features(define("map_Ps gone.png\nmap_Tf gone.png")), 0);
}

// Draws a square that faces both the camera and a sun.
static const Image *draw_square(const char *body) {
    write_text("square.mtl", text("newmtl a\n%s\n", body));
    write_text("square.obj", "mtllib square.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt "
                             "0 0\nf 1/1 2/1 3/1 4/1\n");
    return render(
        "{'image': {'size': [8, 8], 'background': 0}, 'objects': [{'model': 'square.obj'}],"
        " 'camera': {'azimuth': 0, 'elevation': 0, 'ortho_height': 'fit', 'margin': 0},"
        " 'lights': [{'type': 'directional', 'direction': [0, 0, -1]}]}",
        NULL);
}

TEST(a_scanned_material_shows_its_own_color) {
    assert_linear(draw_square("Kd 0.5 0.02 0\nKs 1 1 1\nTr 1\nillum 2\nNs 0"), 4, 4, 0.5, 0.02, 0);
}

TEST(pbr_maps_draw_like_their_values) {
    write_png("orm.png", 1, 1, (uint8_t[]){255, 153, 204, 255});
    write_png("grey.png", 1, 1, (uint8_t[]){153, 153, 153, 51});
    const Image *plain = draw_square("Kd 0.4 0.2 0.1\nPr 0.6\nPm 0.8");
    const Image *packed =
        draw_square("Kd 0.4 0.2 0.1\nPm 0\nmap_Pr -imfchan g orm.png\nmap_Pm -imfchan b orm.png");
    assert_int_equal(count_different(plain, packed, 1), 0);
    assert_int_equal(
        count_different(plain, draw_square("Kd 0.4 0.2 0.1\nPm 0.8\nmap_Pr grey.png"), 1), 0);
    assert_int_equal(count_different(plain, draw_square("Kd 0.4 0.2 0.1\nPr 1\nPm 0.8"), 9), 64);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_are_read_as_written),
        cmocka_unit_test(missing_or_conflicting_values_follow_conventions),
        cmocka_unit_test(map_options_are_read_or_skipped),
        cmocka_unit_test(textures_are_found_however_they_were_named),
        cmocka_unit_test(names_may_have_spaces_and_mtllib_may_list_several_files),
        cmocka_unit_test(a_missing_file_or_material_warns_once),
        cmocka_unit_test(bad_values_name_their_line),
        cmocka_unit_test(values_that_are_not_finite_cost_a_warning),
        cmocka_unit_test(tr_never_makes_a_material_invisible),
        cmocka_unit_test(only_wide_and_bright_highlights_are_dimmed),
        cmocka_unit_test(pbr_statements_select_pbr_shading),
        cmocka_unit_test(pbr_statements_feed_the_factors),
        cmocka_unit_test(the_defaults_of_exporters_switch_nothing_on),
        cmocka_unit_test(tf_makes_glass),
        cmocka_unit_test(materials_without_pbr_ignore_its_factors),
        cmocka_unit_test(the_maps_of_factors_are_linear_and_grey),
        cmocka_unit_test(a_scanned_material_shows_its_own_color),
        cmocka_unit_test(pbr_maps_draw_like_their_values),
    };
    return cmocka_run_group_tests(tests, scratch_enter, render_leave);
}
