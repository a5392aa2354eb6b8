// Inputs to picture files.
#pragma once

#include "base/strings.h"
#include "batch/observer.h"
#include "gpu/device.h"

typedef struct {
    const Strings *inputs;
    const Strings *overrides;
    const char *output; // see output_name
    double time;
    bool strict;
    DeviceChoice device;
} RenderJob;

// Renders every input that it can. Returns the status of the first failure.
Status render_run(const RenderJob *job, const Observer *observer);
