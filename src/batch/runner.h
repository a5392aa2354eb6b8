// Carries out orders with one renderer, and keeps the last input loaded for the next order.
#pragma once

#include "batch/job.h"
#include "batch/news.h"
#include "batch/studio.h"

// Set `job` and the studio's device, and zero the rest.
typedef struct {
    const RenderJob *job;
    Studio studio;
    Shoot shoot;
    const Input *input; // the one that is loaded, or NULL
    Frames frames;      // all of its
} Runner;

void runner_obey(Runner *runner, const Order *order, const Courier *courier);
void runner_destroy(Runner *runner);
