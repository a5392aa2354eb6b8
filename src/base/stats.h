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
    STAT_SHADOWS,
    STAT_SURFACES,
    STAT_FINISH,
    STAT_READBACK,
    STAT_ENCODE,
    STAT_COUNT,
} Stat;

// Starts the clock; before any other thread does.
void stats_enable(void);
bool stats_are_enabled(void);

// Charges this thread's time from now on to a stage, and returns the one to go back to. Stages
// nest, and an inner one's time is not the outer one's.
Stat stats_enter(Stat stage);
void stats_leave(Stat outer);

// Appends a line for each stage, and the totals.
void stats_write(Buffer *out);
