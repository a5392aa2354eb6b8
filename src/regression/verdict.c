#include "regression/verdict.h"

bool verdict_create(Verdict *verdict, const char *name, const Image *expected, const Image *actual,
                    const Tolerance *tolerance, Detail detail, Error *error) {
    Comparison *comparison = &verdict->comparison;
    if (!compare_images(expected, actual, tolerance, comparison, error)) {
        return false;
    }
    const bool wants_heat_map =
        detail == DETAIL_HEAT || (detail == DETAIL_FAILURES && comparison->broken);
    if ((wants_heat_map || (detail == DETAIL_FLIP && !comparison->has_flip)) &&
        !(comparison->broken & BROKE_SIZE) &&
        !compare_add_flip(expected, actual, tolerance, comparison,
                          wants_heat_map ? &verdict->heat : NULL, error)) {
        return false;
    }
    comparison_describe(comparison, tolerance, &verdict->message);
    verdict->result = (Result){.name = name,
                               .message = buffer_text(&verdict->message),
                               .outcome = comparison->broken ? OUTCOME_DIFFERENT : OUTCOME_PASSED,
                               .comparison = comparison,
                               .tolerance = tolerance,
                               .expected = expected,
                               .actual = actual,
                               .heat = verdict->heat.pixels ? &verdict->heat : NULL};
    return !verdict->message.failed || FAIL_MEMORY(error);
}

void verdict_destroy(Verdict *verdict) {
    image_destroy(&verdict->heat);
    buffer_free(&verdict->message);
}
