// Draws some frames of one loaded scene, and sees them written.
#pragma once

#include "batch/job.h"
#include "batch/news.h"
#include "batch/studio.h"

// It stops at the first failure, and sets `failed_frame`. The courier hears of each file and frame.
bool take_run(const RenderJob *job, const Input *input, Frames frames, Studio *studio, Shoot *shoot,
              const Courier *courier, long *failed_frame, Error *error);
