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
} Order;

typedef enum {
    NEWS_OPENED,  // the input is loaded, and has `number` outputs in all shards
    NEWS_WARNING, // `text`
    NEWS_REMARK,  // a warning, of which one an input is enough
    NEWS_FILE,    // `text`, of frame `number`, is written or kept
    NEWS_FRAME,   // so are all the files of the order's next frame
    NEWS_DONE,    // the last news of an order is this or the next
    NEWS_FAILED,  // at frame `number`, with `status` and `text`
} NewsKind;

typedef struct {
    NewsKind kind;
    Status status;
    long number;
    bool kept;
    bool fatal;       // no other input would fare better
    const char *text; // or NULL
} News;

typedef struct {
    void *context;
    void (*tell)(void *context, const News *news);
} Courier;

static inline void courier_tell(const Courier *courier, News news) {
    courier->tell(courier->context, &news);
}
