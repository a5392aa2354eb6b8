// How a run tells of what happens along the way. It is called on the thread that started the run.
#pragma once

#include "compare/report.h"

typedef struct {
    void *context;
    void (*warning)(void *context, const char *message);
    void (*failure)(void *context, const Error *error); // of one input; the run goes on

    // Only runs that compare call these.
    void (*result)(void *context, const Result *result);
    void (*stale)(void *context, const char *golden);
} Observer;
