// Inputs to picture files and videos.
#pragma once

#include "batch/job.h"
#include "batch/observer.h"

// Renders every input that it can. Returns the status of the first that failed. It may fork,
// and then returns in each worker too; see crew_run.
Status render_run(const RenderJob *job, const Observer *observer);
