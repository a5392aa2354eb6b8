// The results of many comparisons, as files in a folder: report.json, junit.xml, a self-contained
// index.html, and NAME.actual.png and NAME.heat.png for each failure.
#pragma once

#include "regression/compare/compare.h"

typedef enum {
    OUTCOME_PASSED,
    OUTCOME_DIFFERENT,
    OUTCOME_MISSING, // one of the two pictures does not exist
    OUTCOME_BROKEN,  // the scene or a file could not be used
    OUTCOME_UPDATED, // the golden was written
    OUTCOME_COUNT,
} Outcome;

// "passed", "different", "missing", "broken", "updated".
extern const char *const outcome_names[OUTCOME_COUNT];

// One picture held against another. It owns nothing, and any pointer but the first two may be NULL.
typedef struct {
    const char *name;    // a relative path with no extension and no "..": any bytes but NUL
    const char *message; // for people; may be "", or have several lines
    Outcome outcome;
    const Comparison *comparison;
    const Tolerance *tolerance; // with `comparison`
    const Image *expected, *actual, *heat;
} Result;

// Appends the JSON object that stands for a result in report.json.
void result_write_json(const Result *result, Buffer *out);

typedef struct Report Report;

// NULL when memory runs out. `title` says what was compared.
Report *report_create(const char *folder, const char *title);

// Writes a failure's pictures, or removes those that an earlier run left under this name.
bool report_add(Report *report, const Result *result, Error *error);

// Notes a golden that no scene makes.
bool report_add_stale(Report *report, const char *path, Error *error);

// Writes the three summary files.
bool report_write(const Report *report, Error *error);
void report_destroy(Report *report);
