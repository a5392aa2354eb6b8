// The formats behind report.h. A result's pictures are gone once it has been added, so each format
// writes results as they come, and puts a whole file round them at the end.
#pragma once

#include "base/strings.h"
#include "regression/report/report.h"

// What is known of the whole run.
typedef struct {
    char *title;
    size_t counts[OUTCOME_COUNT], total;
    Strings stale;
} Summary;

// PNG files; those that are empty are left out.
typedef struct {
    Buffer expected, actual, heat;
} Pictures;

static inline bool outcome_is_failure(Outcome outcome) {
    return outcome != OUTCOME_PASSED && outcome != OUTCOME_UPDATED;
}

// Appends JSON members, with no braces round them.
void summary_write_json(const Summary *summary, Buffer *out);

void junit_write_case(const Result *result, Buffer *cases);
void junit_write(const Summary *summary, const Buffer *cases, Buffer *out);

void page_write_record(const Result *result, const Pictures *pictures, Buffer *records);
void page_write(const Summary *summary, const Buffer *records, Buffer *out);
