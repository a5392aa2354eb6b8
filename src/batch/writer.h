// Encodes and writes one frame in the background while the next is drawn, and so keeps order.
#pragma once

#include "base/workers.h"
#include "batch/delivery.h"
#include "batch/news.h"

// Set `courier`, and zero the rest. It must stay in place until writer_finish.
typedef struct {
    const Courier *courier; // hears of each file and frame, on the caller's thread
    Canvas canvas;          // draw the next frame here
    long written;           // frames known to be safely out

    // The task's, while it is `busy`.
    Task task;
    bool busy, failed;
    Canvas sent;
    Delivery delivery;
    Error error;
} Writer;

// Sends the canvas on its way, and takes over the delivery. False if an earlier frame failed.
bool writer_send(Writer *writer, Delivery *delivery, Error *error);

// Waits for the last frame and frees the rest. False if any failed.
bool writer_finish(Writer *writer, Error *error);
