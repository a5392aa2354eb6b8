// What passes between a run and whoever does its work, in the same process or in another.
#pragma once

#include "base/error.h"

#include <stddef.h>

// Some of one input's frames, counted from 0 within this shard's share of them. Those past the end
// do not count.
typedef struct {
    size_t input;
    long earlier; // outputs of the inputs before it, whichever shards they belong to
    long from, count;
} WorkItem;

typedef enum {
    EVENT_LOADED,       // the input is loaded, and has `number` outputs in all shards
    EVENT_WARNING,      // `text`
    EVENT_WARNING_ONCE, // a warning, of which one an input is enough
    EVENT_FILE,         // `text`, of frame `number`, is written or kept
    EVENT_FRAME,        // so are all the files of the order's next frame
    EVENT_DONE,         // the last news of an order is this or the next
    EVENT_FAILED,       // at frame `number`, with `status` and `text`
} WorkerEventKind;

typedef struct {
    WorkerEventKind kind;
    Status status;
    long number;
    bool kept;
    bool fatal;       // no other input would fare better
    const char *text; // or NULL
} WorkerEvent;

typedef struct {
    void *context;
    void (*tell)(void *context, const WorkerEvent *event);
} EventSink;

static inline void event_send(const EventSink *sink, WorkerEvent event) {
    sink->tell(sink->context, &event);
}
