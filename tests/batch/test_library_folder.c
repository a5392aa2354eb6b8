// Folders as people have them: metadata beside models, and one model in several formats.
#include "batch/plan/sniff.h"
#include "support/render.h"
#include "support/run.h"

#include <stdio.h>

#define TRIANGLE "v 0 0 0\nv 1 0 0\nv 0 %d 0\nf 1 2 3\n"
#define SCENE "{'objects': [{'shape': 'box'}]}"
#define METADATA "{'id': 'a', 'numVertices': 4, 'min': [-1, -1, 0], 'max': [1, 1, 0]}"

// NOLINTBEGIN(bugprone-suspicious-missing-comma): long texts span several lines.
static const char *const others[] = {
    METADATA,
    "[]",
    "[{'model': 'a.obj'}, 2]",
    "null",
    "{'$schema': 'http://json-schema.org/draft-07/schema#', 'description': 'x', 'type': 'object',"
    " 'properties': {'objects': {}, 'camera': {}}}",
    "{'name': 'viewer', 'version': '1.0.0', 'description': 'x'}",
    "{'images': [{'id': 1}], 'annotations': [], 'categories': []}",
    "{'name': 'Chair', 'image': 'chair.png'}",
    "{'id': 'a', 'up': [0, 0, 1], 'front': [1, 0, 0]}",
    "{'items': [{'model': 'a.obj', 'price': 3}]}",
    "{'asset': {}, 'meshes': [], 'nodes': [{'name': 'a'}], 'materials': [{}], 'scene': 0}",
    "{'volume': NaN, 'area': 1}\n{'volume': 2, 'area': 1}\n",
};

static const char *const scenes[] = {
    "",
    "{}",
    "{'description': 'nothing yet'}",
    "{'objets': []}",
    "{'camrea': {'fov': 30}}",
    "{'objects': 5}",
    "{'things': [{'shape': 'box'}]}",
    "{'camera': {}, 'lamps': []}",
    "{'title': 'a', 'author': 'b', 'year': 1, 'objects': [{'model': 'a.obj', 'colour': 1}]}",
    "{'objects': 'shape': 'box', 'position': [0, 1, 0], 'scale': 2}]}",
    "['objects': [{'shape': 'box'}]}",
    "'objects': []}",
    "{objects: [{shape: 'box'}]}",
    "// 'a': 1, 'b': 2\n{/* 'c': 3, 'd': 4 */ 'OBJECTS': [],}",
};
// NOLINTEND(bugprone-suspicious-missing-comma)

static bool may_be_scene(const char *json) {
    char copy[512];
    snprintf(copy, sizeof copy, "%s", json);
    for (char *quote = strchr(copy, '\''); quote; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    return sniff_text_may_be_scene(copy, true);
}

TEST(other_json_is_told_from_scenes_with_mistakes) {
    for (size_t i = 0; i < COUNT_OF(others); i++) {
        REQUIRE(!may_be_scene(others[i]), "taken for a scene: %s", others[i]);
    }
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        REQUIRE(may_be_scene(scenes[i]), "skipped: %s", scenes[i]);
    }
}

TEST(no_single_slip_or_truncation_gets_a_scene_skipped) {
    const char *scene = "{'camera': {'fov': 30, 'azimuth': 5, 'elevation': 9},\n"
                        " 'objects': [{'shape': 'box', 'position': [0, 1, 0], 'scale': 2}]}";
    for (int at = 0; scene[at]; at++) {
        REQUIRE(may_be_scene(text("%.*s", at, scene)), "cut at %d", at);
        REQUIRE(may_be_scene(text("%.*s%s", at, scene, scene + at + 1)), "lost byte %d", at);
        for (const char *slip = "{}[]:,'\\/x "; *slip; slip++) {
            for (int replaced = 0; replaced < 2; replaced++) {
                const char *json = text("%.*s%c%s", at, scene, *slip, scene + at + replaced);
                REQUIRE(may_be_scene(json), "skipped: %s", json);
            }
        }
    }
}

TEST(only_the_start_of_a_file_is_read_in_any_encoding) {
    write_text("huge.json", "{\"info\": {}, \"annotations\": [");
    write_text("meta.json", METADATA);
    write_text("scene.json", SCENE);
    expect(0, "truncate -s 5G huge.json && for f in meta scene; do"
              " iconv -t UTF-16 $f.json >wide-$f.json; done");
    assert_false(sniff_may_be_scene("huge.json") || sniff_may_be_scene("wide-meta.json"));
    assert_true(sniff_may_be_scene("wide-scene.json") && sniff_may_be_scene("gone.json"));
    expect(0, "{ printf '%%%ds' ''; cat meta.json; } >padded.json", SNIFF_SIZE);
    assert_true(sniff_may_be_scene("padded.json"));
}

TEST(metadata_is_skipped_with_one_note_unless_it_is_named) {
    write_text("lib/m.obj", text(TRIANGLE, 1));
    write_text("lib/s.json", SCENE);
    write_text("lib/m.json", METADATA);
    for (int i = 0; i < 4; i++) {
        write_text(text("lib/x%d.json", i), METADATA);
    }
    const char *note = "gnomon: note: skipped JSON that is not a scene: lib/m.json, lib/x0.json, "
                       "lib/x1.json and 2 more\n";
    assert_string_equal(expect(0, "gnomon render lib -o out/ --size 8x8 -q -j 2").err, note);
    assert_string_equal(expect(0, "echo out/*").out, "out/m.png out/s.png\n");
    assert_contains(expect(0, "gnomon check lib").err, note);
    assert_contains(expect(0, "gnomon test lib gold --update --size 8x8").err, note);
    assert_string_equal(expect(0, "echo gold/*").out, "gold/s.png\n");

    assert_contains(expect(2, "gnomon check lib/m.json").err, "unknown key");
    expect(2, "echo lib/m.json | gnomon check --list -");
    expect(2, "gnomon test lib/m.json gold");
    write_text("lib/typo.json", "{'objets': []}");
    assert_contains(expect(2, "gnomon check lib").err, "did you mean \"objects\"");
    expect(2, "gnomon test lib gold --size 8x8");
}

TEST(namesakes_keep_their_extensions_and_other_names_stay) {
    write_text("same/a.obj", text(TRIANGLE, 1));
    write_text("same/a.json", SCENE);
    write_text("same/b.obj", text(TRIANGLE, 2));
    write_text("same/b.OBJ", text(TRIANGLE, 3));
    write_text("same/b.obj.json", SCENE);
    write_text("same/deep/a.obj", text(TRIANGLE, 4));
    assert_contains(expect(0, "gnomon render same -o one/ --size 8x8 -j 1").err,
                    "same/a.json, same/a.obj, same/b.OBJ and 1 more\n");
    assert_string_equal(expect(0, "cd one && echo $(find * -type f | LC_ALL=C sort)").out,
                        "a.json.png a.obj.png b.OBJ.png b.obj.obj.png b.obj.png deep/a.png\n");
    expect(0, "cmp one/a.json.png one/b.obj.png && ! cmp one/a.json.png one/a.obj.png");
    expect(0, "for i in 0 1; do gnomon render same -o two/ --size 8x8 -j 2 --shard $i/2 || exit;"
              " done; diff -r one two");
    const Run resumed = expect(0, "gnomon render same -o r/ --size 8x8 --resume &&"
                                  " gnomon render same -o r/ --size 8x8 --resume --json");
    assert_true(strstr(resumed.out, "kept") && !strstr(resumed.out, "written"));
    expect(0, "gnomon render same/a.* -o named/ --size 8x8 --outputs color,depth &&"
              " test -f named/a.obj.png -a -f named/a.json.depth.npy");
    assert_contains(expect(2, "gnomon render same/a.* same/deep/a.obj").err,
                    "both be written to a.obj.png");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(other_json_is_told_from_scenes_with_mistakes),
        cmocka_unit_test(no_single_slip_or_truncation_gets_a_scene_skipped),
        cmocka_unit_test(only_the_start_of_a_file_is_read_in_any_encoding),
        cmocka_unit_test(metadata_is_skipped_with_one_note_unless_it_is_named),
        cmocka_unit_test(namesakes_keep_their_extensions_and_other_names_stay),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
