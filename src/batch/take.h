// Draws some frames of one loaded scene, and sees them written.
#pragma once

#include "batch/job.h"
#include "batch/studio.h"

// It stops at the first failure. The observer hears of a sequence's progress.
bool take_run(const RenderJob *job, const char *input, Frames frames, Studio *studio, Shoot *shoot,
              const Observer *observer, Error *error);
