// Keeps count of results, for `gnomon test` and `gnomon diff` alike.
#pragma once

#include "batch/observer.h"
#include "regression/report/report.h"

typedef struct {
    const Observer *observer;
    Report *report; // or NULL; owned
    size_t counts[OUTCOME_COUNT];
    Status status; // the gravest so far
} Tally;

// `report_folder` may be NULL.
bool tally_start(Tally *tally, const Observer *observer, const char *report_folder,
                 const char *title, Error *error);

// Tells the observer and the report.
void tally_add(Tally *tally, const Result *result);

// A result that is OUTCOME_BROKEN, for this cause.
void tally_add_error(Tally *tally, const char *name, const Error *error);

// A failure that belongs to no one result.
void tally_fail(Tally *tally, const Error *error);

// Writes the report and frees it. Returns the run's status.
Status tally_finish(Tally *tally);
