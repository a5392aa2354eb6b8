// Encodes and writes one picture in the background while the next is drawn, and so keeps order.
#pragma once

#include "base/workers.h"
#include "batch/ffmpeg.h"
#include "batch/stamp.h"

// Where a picture goes: into a video, or else to a PNG.
typedef struct {
    Ffmpeg *video;
    char *path; // owned
    bool alpha;
    Stamp stamp;
} Delivery;

// A zeroed one is ready. It must stay in place until writer_finish.
typedef struct {
    Image canvas; // draw the next picture here
    long written; // pictures known to be safely out

    // The task's, while it is `busy`.
    Task task;
    bool busy, failed;
    Image image;
    Delivery delivery;
    Error error;
} Writer;

// Sends the canvas on its way, and takes over the delivery. False if an earlier picture failed.
bool writer_send(Writer *writer, const Delivery *delivery, Error *error);

// Waits for the last picture and frees the rest. False if any failed.
bool writer_finish(Writer *writer, Error *error);
