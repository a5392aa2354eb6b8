// Inputs to picture files and videos.
#pragma once

#include "batch/job.h"
#include "batch/observer.h"

// Renders every input that it can. Returns the status of the first failure.
Status render_run(const RenderJob *job, const Observer *observer);
