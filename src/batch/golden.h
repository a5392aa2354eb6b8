// Renders a suite in one context, and holds each picture against its golden.
#pragma once

#include "batch/frames.h"
#include "batch/limits.h"
#include "batch/suite.h"
#include "batch/tally.h"
#include "gpu/device.h"

typedef struct {
    SuiteRequest suite;
    const char *golden; // the folder
    bool update;        // write the goldens that fail or are missing
    Shard shard;        // of the chosen cases; only the first lists stale goldens
    const Limits *limits;
    DeviceChoice device;
} GoldenJob;

void golden_run(const GoldenJob *job, Tally *tally);
