// What `gnomon render` is asked to do, and what can be refused before any of it is done.
#pragma once

#include "batch/plan/frames.h"
#include "batch/plan/inputs.h"
#include "batch/plan/outputs.h"
#include "gpu/device/device.h"

typedef struct {
    const Inputs *inputs; // at least one
    const char *list;     // a file that named some of them, or NULL
    const Strings *overrides;
    const char *output; // see output_name; or a video's name, which may have {name} in it
    OutputSet outputs;  // none stands for colour
    long quality;       // 0 for the default; once prepared, 0 unless it makes JPEGs
    long jobs;          // 0 for the default
    FrameChoice frames;
    Shard shard;
    bool strict, resume;
    DeviceChoice device;
} RenderJob;

// Whether each input becomes one video.
bool job_makes_videos(const RenderJob *job);

// Whether it writes to standard output, a pipe or a device.
bool job_is_stream(const RenderJob *job);

// What an input with these frames counts as, for names and shards: a video is like one still.
Frames job_outputs(const RenderJob *job, Frames frames);

// Checks the options without loading anything, and fills in the defaults.
bool job_prepare(RenderJob *job, Error *error);

// A frame's files; NULL for the layers that are not wanted.
typedef struct {
    char *of[OUTPUT_COUNT];
} Paths;

// Free the paths even if it fails.
bool job_paths(const RenderJob *job, const Input *input, long frame, Paths *paths, Error *error);
void paths_free(Paths *paths);
