// What `gnomon render` is asked to do, and what can be refused before any of it is done.
#pragma once

#include "base/strings.h"
#include "batch/frames.h"
#include "gpu/device.h"

typedef struct {
    const Strings *inputs;
    const Strings *overrides;
    const char *output; // see output_name; or a video's name, which may have {name} in it
    FrameChoice frames;
    Shard shard;
    bool strict, resume;
    DeviceChoice device;
} RenderJob;

// Whether each input becomes one video.
bool job_makes_videos(const RenderJob *job);

// Checks the options and the outputs' names without loading anything, and fills in the frames
// that a video implies.
bool job_prepare(RenderJob *job, Error *error);
