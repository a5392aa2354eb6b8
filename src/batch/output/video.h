// The supported video formats, and the ffmpeg options for each.
#pragma once

#include "batch/output/ffmpeg.h"

typedef struct {
    int width, height;
    bool alpha;
    double fps;
    // Only every step-th frame is encoded. The frame rate is divided by `step`, so the duration
    // does not change.
    long step;
    // The number of frames that will be encoded.
    long count;
} VideoParams;

// Returns whether the path ends in .mp4, .webm or .gif.
bool video_is_supported(const char *path);

// Starts ffmpeg. The caller then passes each Image's pixels to ffmpeg_write. `path` must satisfy
// video_is_supported.
bool video_start(Ffmpeg *ffmpeg, const char *path, const VideoParams *params, Error *error);
