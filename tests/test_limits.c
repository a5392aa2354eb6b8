// What is over a limit is refused for that reason, and not for lack of memory.
#include "support/render.h"
#include "support/run.h"

#ifdef __SANITIZE_ADDRESS__
#define CAP "" // it maps terabytes
#else
#define CAP "ulimit -v 500000; "
#endif

static void assert_over(const char *scene, const char *message) {
    write_text("s.json", scene);
    assert_contains(expect(2, CAP "gnomon check s.json").err, message);
}

static void assert_too_many(const char *start, const char *item, int count, const char *end,
                            const char *message) {
    Buffer scene = {0};
    buffer_append_text(&scene, start);
    for (int i = 0; i < count; i++) {
        buffer_append_text(&scene, item);
    }
    buffer_append_text(&scene, end);
    assert_over(buffer_text(&scene), message);
    buffer_free(&scene);
}

TEST(counts_and_sizes_are_limited) {
    assert_over("{'image': {'size': [60001, 1]}}", "60000");
    assert_over("{'objects': [{'repeat': {'count': 100000}, 'children': [{'shape': 'box', "
                "'repeat': {'count': 100000}}]}]}",
                "2000000");
    assert_too_many("", "[", 300, "", "nested more than 256");
    assert_too_many("{'lights': [", "{'type': 'point', 'position': [0, 1, 0]},", 81, "]}",
                    "limit of 80");
    assert_too_many("{'effects': [", "{'type': 'rain'},", 1001, "]}", "limit of 1000");
}

TEST(a_huge_file_is_not_read) {
    expect(0, "truncate -s 5G huge.obj");
    assert_over("{'objects': [{'model': 'huge.obj'}]}", "limit of 4 GiB");
}

TEST(devices_and_pipes_are_not_read) {
    expect(0, "mkfifo p.png p.obj p.glb p.stl p.json");
    const char *const scenes[] = {
        "{'objects': [{'shape': 'box', 'material': {'texture': '/dev/zero'}}]}",
        "{'objects': [{'shape': 'box', 'material': {'texture': 'p.png'}}]}",
        "{'objects': [{'model': 'p.obj'}]}",
        "{'objects': [{'model': 'p.glb'}]}",
        "{'objects': [{'model': 'p.stl'}]}",
        "{'environment': {'map': 'p.png'}}",
        "{'camera': {'poses': 'p.json'}}"};
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        assert_over(scenes[i], "not an ordinary file");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(counts_and_sizes_are_limited),
        cmocka_unit_test(a_huge_file_is_not_read),
        cmocka_unit_test(devices_and_pipes_are_not_read),
    };
    return cmocka_run_group_tests(tests, scratch_enter, scratch_leave);
}
