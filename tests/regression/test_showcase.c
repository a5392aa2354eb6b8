// Every scene of the project against its goldens.
#include "support/check.h"
#include "support/run.h"

TEST(every_scene_matches_its_golden) {
    const Run result = expect(
        0, "gnomon test scenes golden --device software --quiet --report \"${GNOMON%%/*}/report\"");
    REQUIRE(!strstr(result.out, "stale"), "%s", result.out);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_scene_matches_its_golden),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
