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

// The result of comparing two pictures. It owns none of its pointers, and all except `name` and
// `message` may be NULL.
typedef struct {
    const char *name;    // a relative path with no extension and no "..": any bytes but NUL
    const char *message; // human-readable; may be "", or have several lines
    Outcome outcome;
    const Comparison *comparison;
    const Tolerance *tolerance; // required if `comparison` is set
    const Image *expected, *actual, *heat;
} Result;

// Appends the JSON object that represents a result in report.json.
void result_write_json(const Result *result, Buffer *out);

typedef struct Report Report;

// `title` describes what was compared. Returns NULL when memory runs out.
Report *report_create(const char *folder, const char *title);

// Records a result. It writes a failure's pictures, and removes any other pictures that an earlier
// run left under the same name.
bool report_add(Report *report, const Result *result, Error *error);

// Records a stale golden, which is one that no scene produces.
bool report_add_stale(Report *report, const char *path, Error *error);

// Writes report.json, junit.xml and index.html.
bool report_write(const Report *report, Error *error);
void report_destroy(Report *report);
