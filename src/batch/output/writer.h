// Encodes and writes one frame in the background while the next is drawn. Frames stay in order.
#pragma once

#include "base/threads.h"
#include "batch/output/frame_output.h"
#include "batch/workers/event.h"

// Set `sink`, and zero the rest. It must stay in place until writer_finish.
typedef struct {
    const EventSink *sink; // Gets an event for each file and frame, on the caller's thread.
    FrameImages images;    // The next frame is drawn into these.
    long written;          // The number of frames that are known to be written.

    // These belong to the task while `busy` is set.
    Task task;
    bool busy, failed;
    FrameImages sent;
    FrameOutput output;
    Error error;
} Writer;

// Starts writing `images`, and takes ownership of `output`. False if an earlier frame failed.
bool writer_send(Writer *writer, FrameOutput *output, Error *error);

// Waits for the last frame and frees the rest. False if any failed.
bool writer_finish(Writer *writer, Error *error);
