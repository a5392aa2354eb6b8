// Draws some frames of one loaded scene, and sees them written.
#pragma once

#include "batch/plan/job.h"
#include "batch/studio.h"
#include "batch/workers/event.h"

// It stops at the first failure, and sets `failed_frame`. The courier hears of each file and frame.
bool frame_loop_run(const RenderJob *job, const Input *input, Frames frames, Studio *studio,
                    LoadedScene *loaded, const EventSink *sink, long *failed_frame, Error *error);
