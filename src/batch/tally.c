#include "batch/tally.h"

static void worsen(Tally *tally, Status status) {
    tally->status = status > tally->status ? status : tally->status;
}

bool tally_start(Tally *tally, const Observer *observer, const char *report_folder,
                 const char *title, Error *error) {
    *tally = (Tally){.observer = observer,
                     .report = report_folder ? report_create(report_folder, title) : NULL};
    return !report_folder || tally->report || FAIL_MEMORY(error);
}

void tally_fail(Tally *tally, const Error *error) {
    worsen(tally, error->status);
    tally->observer->failure(tally->observer->context, error);
}

void tally_add(Tally *tally, const Result *result) {
    tally->counts[result->outcome]++;
    if (result->outcome == OUTCOME_DIFFERENT || result->outcome == OUTCOME_MISSING) {
        worsen(tally, STATUS_DIFFERENT);
    }
    tally->observer->result(tally->observer->context, result);
    Error error;
    if (tally->report && !report_add(tally->report, result, &error)) {
        tally_fail(tally, &error);
    }
}

void tally_add_error(Tally *tally, const char *name, const Error *error) {
    worsen(tally, error->status);
    tally_add(tally, &(Result){name, error->message, OUTCOME_BROKEN});
}

Status tally_finish(Tally *tally) {
    Error error;
    if (tally->report && !report_write(tally->report, &error)) {
        tally_fail(tally, &error);
    }
    report_destroy(tally->report);
    tally->report = NULL;
    return tally->status;
}

bool verdict_reach(Verdict *verdict, const char *name, const Image *expected, const Image *actual,
                   const Tolerance *tolerance, Detail detail, Error *error) {
    Comparison *comparison = &verdict->comparison;
    if (!compare_images(expected, actual, tolerance, comparison, error)) {
        return false;
    }
    const bool shown = detail == DETAIL_HEAT || (detail == DETAIL_FAILURES && comparison->broken);
    if ((shown || (detail == DETAIL_FLIP && !comparison->has_flip)) &&
        !(comparison->broken & BROKE_SIZE) &&
        !compare_add_flip(expected, actual, tolerance, comparison, shown ? &verdict->heat : NULL,
                          error)) {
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
