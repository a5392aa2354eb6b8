// The small feature scenes against their goldens, under the sanitizers too.
#include "support/check.h"
#include "support/run.h"

TEST(every_feature_matches_its_golden) {
    const Run result = expect(0, "gnomon test scenes/features golden/features --device software "
                                 "--quiet --report \"${GNOMON%%/*}/feature-report\"");
    REQUIRE(!strstr(result.out, "stale"), "%s", result.out);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_feature_matches_its_golden),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
