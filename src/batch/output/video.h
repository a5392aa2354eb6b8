// The video formats, and how ffmpeg is asked for each.
#pragma once

#include "batch/output/ffmpeg.h"

typedef struct {
    int width, height;
    bool alpha;
    double fps;
    long step; // every step-th frame is given, and the video runs as long as all of them would
    long count;
} VideoShape;

// Whether the name ends in .mp4, .webm or .gif.
bool video_is_named(const char *path);

// Starts an ffmpeg that is to be fed each Image's pixels. `path` must be a video's name.
bool video_start(Ffmpeg *ffmpeg, const char *path, const VideoShape *shape, Error *error);
