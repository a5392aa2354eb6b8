// Tests --confine on the folder `up`, whose sibling `upper` holds files that must never be read.
#include "base/threads.h"
#include "support/render.h"
#include "support/run.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <stdio.h>

#define TRIANGLE "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n"
#define REFUSED "outside the folder of --confine"

static int set_up(void **state) {
    const int result = scratch_enter(state);
    const uint8_t red[] = {255, 0, 0, 255};
    write_text("up/deep/m.obj", TRIANGLE);
    write_text("upper/m.obj", TRIANGLE);
    write_text("upper/m.mtl", "newmtl a\n");
    write_text("upper/s.json", "{}");
    write_png("up/t.png", 1, 1, red);
    write_png("upper/t.png", 1, 1, red);
    expect(0, "ln -s ../upper up/out && ln -s \"$PWD/upper\" up/far && ln -s deep up/in && "
              "ln -s \"$PWD/up/deep\" up/near && ln -s loop up/loop && ln -s up alias");
    return result;
}

TEST(files_inside_are_readable_by_any_path) {
    const char *const names[] = {"deep/m.obj", "in/m.obj", "near/m.obj", "in/../deep/m.obj",
                                 "DEEP/M.obj"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        write_text("up/s.json", text("{\"objects\": [{\"model\": \"%s\"}]}", names[i]));
        expect(0, "gnomon check up/s.json --confine up");
    }
    expect(0, "gnomon check \"$PWD/up/s.json\" --confine ./up/");
    expect(0, "gnomon check alias/s.json up/s.json --confine alias");
    expect(0, "cd up/deep && gnomon check ../s.json --confine ..");
    expect(0, "cd up && gnomon check - --confine . < s.json");
    assert_contains(expect(2, "gnomon check up/loop/s.json --confine up").err, "symbolic links");
}

// Writes `path` so that it refers to `target` outside the folder, by several routes, and checks
// that each is refused with the same message whether or not `target` exists. `format` is the file's
// text, with one %s for the target's folder and one for its name.
static void assert_escape_refused(const char *path, const char *format, const char *target) {
    const char *const escape_routes[] = {"../upper", "out", "far", "in/../../upper"};
    for (size_t i = 0; i < COUNT_OF(escape_routes); i++) {
        write_text(path, text(format, escape_routes[i], target));
        const char *command =
            strstr(path, ".mtl") ? "gnomon check up/uses.obj" : text("gnomon check %s", path);
        char *error_when_present = strdup(expect(2, "%s --confine up", command).err);
        assert_contains(error_when_present, REFUSED);
        const Run when_missing =
            expect(2, "mv upper gone; %s --confine up; s=$?; mv gone upper; exit $s", command);
        assert_string_equal(when_missing.err, error_when_present);
        free(error_when_present);
    }
}

TEST(files_outside_give_the_same_error_whether_or_not_they_exist) {
    expect(0, "cp upper/t.png upper/secret.png");
    write_text("up/uses.obj",
               "mtllib a.mtl\nusemtl a\nvt 0 0\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1/1 2/1 3/1\n");
    assert_escape_refused("up/a.json", "{\"objects\": [{\"model\": \"%s/%s\"}]}", "m.obj");
    assert_escape_refused("up/a.json", "{\"environment\": {\"map\": \"%s/%s\"}}", "secret.png");
    assert_escape_refused("up/a.json", "{\"camera\": {\"poses\": \"%s/%s\"}}", "s.json");
    assert_escape_refused("up/a.obj", "mtllib %s/%s\n" TRIANGLE, "m.mtl");
    assert_escape_refused("up/a.mtl", "newmtl a\nmap_Kd %s/%s\n", "secret.png");
    assert_escape_refused(
        "up/a.gltf",
        "{\"asset\": {\"version\": \"2.0\"}, \"buffers\": [{\"uri\": \"%s/%s\", \"byteLength\": "
        "36}],"
        "\"bufferViews\": [{\"buffer\": 0, \"byteLength\": 36}], \"accessors\": [{\"bufferView\": "
        "0,"
        "\"componentType\": 5126, \"count\": 3, \"type\": \"VEC3\"}], \"meshes\": [{\"primitives\":"
        "[{\"attributes\": {\"POSITION\": 0}}]}], \"nodes\": [{\"mesh\": 0}], \"scenes\": "
        "[{\"nodes\": [0]}]}",
        "secret.png");
}

TEST(every_command_is_confined) {
    const char *const commands[] = {"render upper/s.json",  "info upper/m.obj",
                                    "cameras upper/s.json", "check upper",
                                    "check up/out",         "test upper golden"};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        assert_contains(expect(2, "gnomon %s --confine up", commands[i]).err, REFUSED);
    }
}

TEST(a_folder_search_skips_links_that_lead_outside) {
    write_text("box/s.json", "{\"image\": {\"size\": [8, 8]}}");
    write_text("elsewhere/broken.json", "{");
    expect(2, "ln -s ../elsewhere box/link && gnomon check box");
    expect(0, "gnomon check box --confine box");
    expect(0,
           "gnomon test box golden --update --confine box && gnomon test box golden --confine box");
}

TEST(the_assimp_importer_is_confined) {
    const char *const off = "OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2\n";
    write_text("up/inner.off", off);
    write_text("upper/outer.off", off);
    expect(0, "gnomon check up/inner.off --confine up");
    assert_contains(expect(2, "gnomon check up/out/outer.off --confine up").err, REFUSED);
    // A LightWave scene makes assimp itself open another model file.
    write_text("up/a.lws", "LWSC\n3\n\nLoadObjectLayer 1 out/outer.off\n");
    assert_contains(expect(2, "gnomon check up/a.lws --confine up").err, REFUSED);
}

static atomic_bool swapping;

static void swap_links(void *context) {
    (void)context;
    while (swapping) {
        renameat2(AT_FDCWD, "race/a", AT_FDCWD, "race/b", RENAME_EXCHANGE);
    }
}

static int count_occurrences(const char *string, const char *part) {
    int count = 0;
    for (const char *at = strstr(string, part); at; at = strstr(at + 1, part)) {
        count++;
    }
    return count;
}

TEST(a_symlink_race_cannot_escape) {
    write_text("race/near/m.obj", TRIANGLE);
    write_text("far/m.obj", "f 1 2 3\n"); // Reading this file would give a different error.
    expect(0, "ln -s near race/a && ln -s ../far race/b");
    enum { ATTEMPTS = 3000 };
    expect(0, "yes race/a/m.obj | head -n %d >list", ATTEMPTS);
    swapping = true;
    Task task;
    task_start(&task, swap_links, NULL);
    const int status = run("gnomon check --confine race --list - <list >log 2>&1").status;
    swapping = false;
    task_wait(&task);
    // Each attempt either reads the file inside or is refused, and any refusal gives exit code 2.
    const int refused = count_occurrences(read_text("log"), REFUSED);
    assert_int_equal(status, refused > 0 ? 2 : 0);
    assert_int_equal(count_occurrences(read_text("log"), ": ok\n") + refused, ATTEMPTS);
    const char *expected_lines = "-e ': ok$' -e '" REFUSED "' -e 'inputs failed' -e '^  '";
    assert_string_equal(expect(0, "grep -v %s log | sort -u", expected_lines).out, "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(files_inside_are_readable_by_any_path),
        cmocka_unit_test(files_outside_give_the_same_error_whether_or_not_they_exist),
        cmocka_unit_test(every_command_is_confined),
        cmocka_unit_test(a_folder_search_skips_links_that_lead_outside),
        cmocka_unit_test(the_assimp_importer_is_confined),
        cmocka_unit_test(a_symlink_race_cannot_escape),
    };
    return cmocka_run_group_tests(tests, set_up, scratch_leave);
}
