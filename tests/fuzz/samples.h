// For tests that use the fuzzers' targets.
#pragma once

#include "fuzz/targets.h"
#include "support/check.h"
#include "support/run.h"
#include "support/scratch.h"

// cmocka group setup: scratch_enter, with a copy of samples/.
static inline int samples_enter(void **state) {
    setenv("GNOMON_THREADS", "1", 1); // so that allocations come in one order
    return scratch_enter(state) || run("cp '%s'/* .", project_path("tests/fuzz/samples")).status;
}
