// How a run tells of what happens along the way. It is called on the thread that started the run.
#pragma once

#include "regression/report/report.h"

typedef enum { PHASE_STARTED, PHASE_RUNNING, PHASE_FINISHED, PHASE_FAILED } Phase;

// How far one input's sequence has got, or else a run of several stills.
typedef struct {
    const char *name; // the input's; NULL for stills
    Phase phase;
    long done, total;
    long kept; // of those done, the ones that were already there
} Progress;

// A file that is written or kept, or else a failure.
typedef struct {
    const char *input;
    const char *path; // NULL for a failure
    long frame;       // or NO_FRAME
    bool kept;
    const Error *error; // or NULL
} FileReport;

typedef struct {
    void *context;
    void (*warning)(void *context, const char *message);
    void (*failure)(void *context, const Error *error);        // of one input; the run goes on
    void (*progress)(void *context, const Progress *progress); // may be NULL

    // Only runs that render to files call these, which may be NULL. The summary closes a run of
    // several inputs in which some failed, and `names` has a line for each of those.
    void (*output)(void *context, const FileReport *output);
    void (*summary)(void *context, size_t failed, size_t total, const char *names);

    // Only runs that compare call these.
    void (*result)(void *context, const Result *result);
    void (*stale)(void *context, const char *golden);
} Observer;
