// How many worker processes a run gets.
#pragma once

#include "batch/plan/job.h"

typedef struct {
    double outputs, pixels; // how many frames in all, and the size of one
    double file_bytes;      // of the largest input, with the models that it is known to name
    double cpus, memory;    // what may be used
    double inputs;          // that the outputs come from
} Workload;

// The default, without --jobs.
long worker_pool_size_for(const Workload *workload);

// 1 means no worker at all. It starts no thread.
long worker_pool_size(const RenderJob *job);
