// One frame's way from pixels to a video, or to its files.
#pragma once

#include "batch/output/ffmpeg.h"
#include "batch/output/fingerprint.h"
#include "batch/plan/job.h"

// Only what is due is drawn.
typedef struct {
    Image color;
    DataImages data;
} FrameImages;

typedef struct {
    long frame;
    Ffmpeg *video; // if not NULL, the rest does not count
    Paths paths;   // owned
    OutputSet kept, written;
    bool alpha, deep, resume;
    int quality; // for a JPEG; 0 for a PNG
    const char *normal_space;
    const Buffer *names;
    Fingerprint fingerprint;
} FrameOutput;

// With `resume`, marks as kept the files that bear their stamps.
void frame_output_find_current(FrameOutput *output);

// The layers that are wanted, and not known to be current.
OutputSet frame_output_pending(const FrameOutput *output);

// Writes those. With `resume`, one that has no stamp is kept if its content is the same.
bool frame_output_write(FrameOutput *output, const FrameImages *images, Error *error);
