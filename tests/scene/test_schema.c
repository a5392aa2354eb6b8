// Checks `gnomon schema` with a real validator, and compares its verdicts with the reader's.
#include "scene/describe/json_schema.h"
#include "support/render.h"
#include "support/run.h"

static const char *validate(const char *scenes) {
    return expect(0, "gnomon schema >schema.json && /usr/bin/python3 '%s' schema.json %s",
                  project_path("tests/support/validate.py"), scenes)
        .out;
}

TEST(every_shipped_scene_is_valid) {
    expect(0, "ln -s '%s' scenes && gnomon init starter.json", project_path("scenes"));
    const char *verdicts = validate("starter.json $(find scenes/ -name '*.json')");
    assert_contains(verdicts, "scenes/demo.json: valid");
    REQUIRE(!strstr(verdicts, ": invalid"), "%s", verdicts);
}

TEST(every_custom_field_has_a_fragment) {
    REQUIRE(!strstr(expect(0, "gnomon schema").out, SCHEMA_UNCHECKED),
            "add the new FIELD_CUSTOM to `custom_schemas` in src/scene/describe/json_schema.c");
}

TEST(keys_have_descriptions_defaults_and_enum_values) {
    json_object *schema = parse_json(expect(0, "gnomon schema").out);
    json_object *fov = json_at(schema, "/definitions/camera/anyOf/0/properties/fov");
    assert_contains(string_at(fov, "/description"), "field of view");
    assert_near(number_at(fov, "/default"), 45, 0);
    assert_string_equal(string_at(schema, "/definitions/light/properties/type/anyOf/0/enum/2"),
                        "spot");
}

// Asserts that both the reader and the schema accept each scene if `valid`, and otherwise reject
// it. Each string holds a scene's members, without the braces.
static void assert_verdicts(const char *const *members, size_t count, bool valid) {
    write_text("m.obj", "o top\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
    for (size_t i = 0; i < count; i++) {
        char *scene = strdup(text("{%s}", members[i]));
        REQUIRE(scene, "out of memory");
        for (char *quote = strchr(scene, '\''); quote; quote = strchr(quote, '\'')) {
            *quote = '"';
        }
        write_text(text("case%d-%zu.json", valid, i), scene);
        free(scene);
        const Run check = run("gnomon check case%d-%zu.json", valid, i);
        REQUIRE(check.status == (valid ? 0 : 2), "%s\n%s", members[i], check.err);
    }
    const char *verdicts = validate(text("case%d-*.json", valid));
    for (size_t i = 0; i < count; i++) {
        REQUIRE(strstr(verdicts, text("-%zu.json: %s", i, valid ? "valid" : "invalid")), "%s\n%s",
                members[i], verdicts);
    }
}

TEST(scenes_that_the_reader_accepts_are_valid) {
    static const char *const scenes[] = {
        "",
        "'$schema': 'schema.json', 'version': 1.0",
        "'camera': null, 'image': {'size': null, 'background': 'transparent', 'gamma': 'srgb'}",
        "'cameras': {'a': {'ortho_height': 'fit'}}, 'camera': 'a'",
        "'camera': {'fov': null, 'ortho_height': 2, 'path': [[0, 0, 3], [1, 0, 3]]}",
        "'ambient': {'keys': [[0, '#fff'], [1, 0.5], [2, [1, 0, 0]]], 'scale': '#102030'}",
        "'values': {'on': true, 'v': {'keys': [[0, 1]]}}, 'floor': {'enabled': {'follow': 'on'}}",
        "'description': '', 'ambient': 'teal', 'values': {'wall': 'ivory'}",
        "'floor': true, 'fog': {'density': 0.1}",
        "'fog': {'mode': 'linear', 'end': 5, 'density': null}",
        "'lights': [{'type': 'spot', 'position': [0, 1, 0], 'target': [0, 0, 0], 'outer': 9}]",
        "'objects': [{'shape': 'plane', 'size': [1, 2]}, {'shape': 'box', 'size': [1, 2, 3]}]",
        "'objects': [{'spin': 10, 'children': [{'shape': 'box', 'size': 2, 'model': null}]}]",
        "'objects': [{'shape': null, 'model': 'm.obj', 'parts': {'top': {'color': 1}, 'x': null}}]",
        "'objects': [{'model': 'm.obj', 'omit': 0}, {'model': 'm.obj', 'omit': ['top']}]",
        "'objects': [{'model': 'm.obj', 'up': '-y', 'adjust': {'*': {'texture': {'scale': 2}}}}]",
        "'objects': [{'model': 'm.obj', 'adjust': {'top': {'texture': false}, 'x': null}}]",
        "'test': {'tolerance': 'exact', 'variants': {'a': 'ambient=1', 'b': ['ambient=0']}}",
    };
    assert_verdicts(scenes, COUNT_OF(scenes), true);
}

TEST(mistakes_are_invalid) {
    static const char *const scenes[] = {
        "'object': []",
        "'objects': {}",
        "'objects': [{'children': [{'postion': [0, 0, 0]}]}]",
        "'objects': [{'shape': 'cube'}]",
        "'objects': [{'shape': 'box', 'radius': 1}]",
        "'objects': [{'shape': 'plane', 'size': [1, 2, 3]}]",
        "'objects': [{'shape': 'sphere', 'radius': 0}]",
        "'objects': [{'shape': 'sphere', 'segments': 8.5}]",
        "'objects': [{'shape': 'sphere', 'radius': {'keys': [[0, 1]]}}]",
        "'objects': [{'shape': 'lathe'}]",
        "'objects': [{'shape': 'box', 'model': 'm.obj'}]",
        "'objects': [{'model': 'm.obj', 'size': 1}]",
        "'objects': [{'model': 'm.obj', 'omit': [-1]}]",
        "'objects': [{'model': 'm.obj', 'parts': {'top': {'colour': 1}}}]",
        "'objects': [{'model': 'm.obj', 'adjust': {'top': {'colour': 1}}}]",
        "'objects': [{'model': 'm.obj', 'adjust': {'top': {'texture': true}}}]",
        "'objects': [{'model': 'm.obj', 'parts': {'top': {'texture': {'scale': 2}}}}]",
        "'objects': [{'shape': 'box', 'up': 'z'}]",
        "'objects': [{'material': {}}]",
        "'objects': [{'position': 1}]",
        "'objects': [{'position': {'keys': [[0, [1, 2]]]}}]",
        "'objects': [{'position': {'keys': []}}]",
        "'objects': [{'spin': 'fast'}]",
        "'lights': [{'position': [0, 1, 0]}]",
        "'lights': [{'type': null}]",
        "'lights': [{'type': 'point', 'position': [0, 1, 0], 'outer': 9}]",
        "'lights': [{'type': 'directional', 'direction': [0, 0, 0]}]",
        "'camera': {'fov': 180}",
        "'camera': {'fov': 40, 'ortho_height': 2}",
        "'fog': {'end': 5}",
        "'ambient': '#12345'",
        "'ambient': -1",
        "'ambient': 'teel'",
        "'objects': [{'name': ''}]",
        "'ambient': {'keys': [[0, 1]], 'interpolaton': 'step'}",
        "'image': {'size': '640x480'}",
        "'values': {'time': 1}",
    };
    assert_verdicts(scenes, COUNT_OF(scenes), false);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_shipped_scene_is_valid),
        cmocka_unit_test(every_custom_field_has_a_fragment),
        cmocka_unit_test(keys_have_descriptions_defaults_and_enum_values),
        cmocka_unit_test(scenes_that_the_reader_accepts_are_valid),
        cmocka_unit_test(mistakes_are_invalid),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
