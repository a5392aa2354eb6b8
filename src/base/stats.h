// Time spent in each stage of a run, for --stats. It never affects a picture.
#pragma once

#include "base/buffer.h"

typedef enum {
    STAT_CONTEXT,
    STAT_SCENE,
    STAT_MODELS,
    STAT_TEXTURES,
    STAT_ENVIRONMENT,
    STAT_FRAME,
    STAT_SHADERS,
    STAT_UPLOAD,
    STAT_RAYS,
    STAT_SHADOWS,
    STAT_SURFACES,
    STAT_FINISH,
    STAT_READBACK,
    STAT_ENCODE,
    STAT_COUNT,
} Stat;

// Starts the clock. Call it before any other thread is started.
void stats_enable(void);
bool stats_are_enabled(void);

// Charges this thread's time from now on to `stage`, and returns the previous stage, to be passed
// to stats_leave. Stages nest, and time in an inner stage is not charged to the outer stage.
Stat stats_enter(Stat stage);
void stats_leave(Stat outer);

// Appends a line for each stage, and the totals.
void stats_write(Buffer *out);
