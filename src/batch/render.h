// Inputs to picture files and videos.
#pragma once

#include "batch/observer.h"
#include "batch/plan/job.h"

// Renders every input that it can. Returns the status of the first that failed. It may fork,
// and then returns in each worker too; see worker_pool_run.
Status render_run(const RenderJob *job, const Observer *observer);
