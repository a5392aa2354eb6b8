// Carries out orders with one renderer, and keeps the last input loaded for the next order.
#pragma once

#include "batch/plan/job.h"
#include "batch/studio.h"
#include "batch/workers/event.h"

// Set `job` and the studio's device, and zero the rest.
typedef struct {
    const RenderJob *job;
    Studio studio;
    LoadedScene loaded;
    const Input *input; // the one that is loaded, or NULL
    Frames frames;      // all of its
} Runner;

void runner_execute(Runner *runner, const WorkItem *item, const EventSink *sink);
void runner_destroy(Runner *runner);
