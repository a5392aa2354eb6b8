// Encodes and writes one frame in the background while the next is drawn, and so keeps order.
#pragma once

#include "base/threads.h"
#include "batch/output/frame_output.h"
#include "batch/workers/event.h"

// Set `courier`, and zero the rest. It must stay in place until writer_finish.
typedef struct {
    const EventSink *sink; // hears of each file and frame, on the caller's thread
    FrameImages images;    // draw the next frame here
    long written;          // frames known to be safely out

    // The task's, while it is `busy`.
    Task task;
    bool busy, failed;
    FrameImages sent;
    FrameOutput output;
    Error error;
} Writer;

// Sends the canvas on its way, and takes over the delivery. False if an earlier frame failed.
bool writer_send(Writer *writer, FrameOutput *output, Error *error);

// Waits for the last frame and frees the rest. False if any failed.
bool writer_finish(Writer *writer, Error *error);
