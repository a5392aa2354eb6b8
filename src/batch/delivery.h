// One frame's way from pixels to a video, or to its files.
#pragma once

#include "batch/ffmpeg.h"
#include "batch/job.h"
#include "batch/stamp.h"

// Only what is due is drawn.
typedef struct {
    Image color;
    DataImages data;
} Canvas;

typedef struct {
    long frame;
    Ffmpeg *video; // if not NULL, the rest does not count
    Paths paths;   // owned
    Layers kept, written;
    bool alpha, deep, resume;
    int quality; // for a JPEG; 0 for a PNG
    const char *normal_space;
    const Buffer *names;
    Stamp stamp;
} Delivery;

// With `resume`, marks as kept the files that bear their stamps.
void delivery_find_current(Delivery *delivery);

// The layers that are wanted, and not known to be current.
Layers delivery_due(const Delivery *delivery);

// Writes those. With `resume`, one that has no stamp is kept if its content is the same.
bool delivery_make(Delivery *delivery, const Canvas *canvas, Error *error);
