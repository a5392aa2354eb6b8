// Renders a suite in one context, and compares each picture with its golden.
#pragma once

#include "batch/plan/frames.h"
#include "gpu/device/device.h"
#include "regression/suite.h"
#include "regression/tally.h"
#include "regression/tolerance_options.h"

typedef struct {
    SuiteRequest suite;
    const char *golden; // the folder
    bool update;        // write the goldens that fail or are missing
    Shard shard;        // of the chosen cases; only the first lists stale goldens
    const ToleranceOptions *limits;
    DeviceChoice device;
} GoldenJob;

void golden_run(const GoldenJob *job, Tally *tally);
