// What the system may refuse: memory, GL calls and writes. The linker's --wrap, in
// tests/fuzz/fuzz.mk, sends gnomon's own calls here; those inside libraries are left alone.
#include "cli/commands/commands.h"
#include "fuzz/samples.h"
#include "gpu/device/gl.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

// Each counts down, and the call that finds it at 1 fails.
static atomic_long allocations_left, gl_checks_left;

static bool is_due(atomic_long *left) {
    return atomic_fetch_sub(left, 1) == 1;
}

#define WRAP(Type, name, failure, parameters, arguments)                                           \
    Type real_##name parameters __asm__("__real_" #name);                                          \
    Type wrap_##name parameters __asm__("__wrap_" #name);                                          \
    Type wrap_##name parameters {                                                                  \
        return is_due(&allocations_left) ? (errno = ENOMEM, failure) : real_##name arguments;      \
    }

WRAP(void *, malloc, NULL, (size_t size), (size))
WRAP(void *, calloc, NULL, (size_t count, size_t size), (count, size))
WRAP(void *, realloc, NULL, (void *old, size_t size), (old, size))
WRAP(void *, reallocarray, NULL, (void *old, size_t count, size_t size), (old, count, size))
WRAP(char *, strdup, NULL, (const char *text), (text))
WRAP(char *, strndup, NULL, (const char *text, size_t size), (text, size))
WRAP(char *, realpath, NULL, (const char *path, char *out), (path, out))
WRAP(int, vasprintf, -1, (char **out, const char *format, va_list list), (out, format, list))

// Leaks are for the sanitized build to find.
static void fail_each_allocation(const char *path) {
    long refused = 0;
    for (long turn = 1;; turn++) {
        Error error = {0};
        allocations_left = turn;
        const bool ok = fuzz_open(path, &error);
        if (atomic_exchange(&allocations_left, 0) > 0) {
            assert_ok(ok, error);
            break;
        }
        REQUIRE(ok || (error.status == STATUS_INPUT && strstr(error.message, "memory")),
                "%s, allocation %ld: status %d, \"%s\"", path, turn, error.status, error.message);
        refused += !ok;
    }
    assert_true(refused > 10);
}

TEST(a_scene_survives_each_failed_allocation) {
    fail_each_allocation("sample.json");
}

TEST(an_obj_survives_each_failed_allocation) {
    fail_each_allocation("sample.obj");
}

TEST(prints_and_scans_survive_each_failed_allocation) {
    const char *const paths[] = {"sample.stl", "binary.stl", "sample.ply", "binary.ply",
                                 "sample.off", "sample.3mf", "cloud.obj"};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        fail_each_allocation(paths[i]);
    }
}

TEST(a_gltf_survives_each_failed_allocation) {
    fail_each_allocation("sample.gltf");
    fail_each_allocation("sample.glb");
    fail_each_allocation("meshopt.glb");
    fail_each_allocation("draco.glb");
}

// A change that runs out of memory must leave a scene that can be changed again.
TEST(the_library_survives_each_failed_allocation) {
    const float positions[] = {0, 0, 0, 1, 0, 0, 0, 1, 0};
    const gnomon_mesh_desc mesh = {"m", .vertex_count = 3, .positions = positions};
    const gnomon_texture_desc texture = {"t", 1, 1, (const uint8_t[]){1, 2, 3, 4}};
    const gnomon_scene_desc desc = {.json = "{\"objects\": [{\"model\": \"m\"}]}",
                                    .meshes = &mesh,
                                    .mesh_count = 1,
                                    .low_memory = true};
    for (long turn = 1, left = 0; left == 0; turn++) {
        Error error = {0};
        allocations_left = turn;
        gnomon_scene *scene = gnomon_scene_load(&desc, &error);
        const bool ok =
            scene && gnomon_scene_set_texture(scene, &texture, &error) &&
            gnomon_scene_set(scene, "objects.1",
                             "{\"shape\": \"box\", \"material\": {\"texture\": \"t\"}}", &error) &&
            gnomon_scene_set_mesh(scene, &mesh, &error) &&
            gnomon_scene_set(scene, "objects.0.model", "sample.obj", &error);
        left = atomic_exchange(&allocations_left, 0) > 0;
        REQUIRE(ok || (!left && strstr(error.message, "memory")), "allocation %ld: %s", turn,
                error.message);
        assert_ok(!scene || gnomon_scene_set(scene, "ambient", "1", &error), error);
        gnomon_scene_destroy(scene);
    }
}

static PFNGLGETERRORPROC driver_get_error;

static GLenum get_error(void) {
    return is_due(&gl_checks_left) ? GL_INVALID_OPERATION : driver_get_error();
}

bool real_gl_load(Error *error) __asm__("__real_gl_load");
bool wrap_gl_load(Error *error) __asm__("__wrap_gl_load");

bool wrap_gl_load(Error *error) {
    const bool ok = real_gl_load(error);
    driver_get_error = gl.GetError;
    gl.GetError = get_error;
    return ok;
}

// Runs a command in this process, where its GL calls can be made to fail.
static Status run_here(const char *line) {
    char copy[256];
    char *words[16] = {0};
    int count = 0;
    snprintf(copy, sizeof copy, "%s", line);
    for (char *rest = copy; rest;) {
        words[count++] = strsep(&rest, " ");
    }
    const Command *command = commands;
    while (strcmp(command->name, words[0]) != 0) {
        command++;
    }
    Arguments arguments = {0};
    Error error;
    assert_ok(arguments_parse(&arguments, command->option_groups, count - 1, words + 1, &error),
              error);
    const Status status = command->run(&arguments);
    arguments_destroy(&arguments);
    return status;
}

static void write_suite(void) {
    write_text("suite/s.json", "{\"image\": {\"size\": [8, 8], \"antialias\": \"none\"},"
                               " \"lights\": [], \"objects\": [{\"shape\": \"box\"}]}");
    expect(0, "gnomon test suite golden --update && gnomon render suite/s.json -o a.png");
}

TEST(each_gl_error_exits_3) {
    write_suite();
    const char *lines[] = {"render suite/s.json -o b.png", "test suite golden"};
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
        for (long turn = 1;; turn++) {
            gl_checks_left = turn;
            const Status status = run_here(lines[i]);
            if (atomic_exchange(&gl_checks_left, 0) > 0) {
                assert_int_equal(status, STATUS_OK);
                assert_true(turn > 1);
                break;
            }
            REQUIRE(status == STATUS_GL, "%s, check %ld: exits %d", lines[i], turn, status);
        }
    }
}

TEST(a_full_disk_or_a_closed_pipe_exits_4) {
    write_suite();
    int ends[2];
    assert_int_equal(pipe(ends), 0);
    close(ends[0]);
    assert_in_range(ends[1], 3, 9); // all that sh can name
    const char *lines[] = {"render suite/s.json -o -", "diff a.png a.png",
                           "diff a.png a.png --json",  "test suite golden",
                           "info suite/s.json",        "cameras suite/s.json"};
    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++) {
        print_message("%s\n", lines[i]);
        assert_contains(expect(4, "gnomon %s >/dev/full", lines[i]).err, "No space left");
        assert_contains(expect(4, "gnomon %s >&%d", lines[i], ends[1]).err, "Broken pipe");
        expect(4, "gnomon %s >&-", lines[i]);
    }
    close(ends[1]);
    expect(4, "gnomon test suite a.png/golden --update");
    expect(4, "gnomon test suite golden --report a.png/report");
    expect(4, "gnomon diff a.png a.png --report a.png/report");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_disk_or_a_closed_pipe_exits_4),
        cmocka_unit_test(a_scene_survives_each_failed_allocation),
        cmocka_unit_test(an_obj_survives_each_failed_allocation),
        cmocka_unit_test(prints_and_scans_survive_each_failed_allocation),
        cmocka_unit_test(a_gltf_survives_each_failed_allocation),
        cmocka_unit_test(the_library_survives_each_failed_allocation),
        cmocka_unit_test(each_gl_error_exits_3),
    };
    return cmocka_run_group_tests(tests, samples_enter, scratch_leave);
}
