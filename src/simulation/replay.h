// Any moment of a simulation on a fixed step. A state follows from the last and nothing else, so
// the checkpoints that are kept here can only save time.
#pragma once

#include "scene/schema/record.h"

enum { MAX_REPLAY_STEPS = 1000000 };

// Set the first four members and zero the rest.
typedef struct {
    const Record *spec; // has the key "step", which errors point at
    double step;        // seconds
    size_t state_size;
    // Turns the state at a step into that at the next.
    void (*advance)(void *context, void *state, size_t step);

    char *states; // those at `at` and the step after, and then the checkpoints
    size_t at;
    size_t checkpoint_count, interval;
} Replay;

// A moment between two steps. The states last until the next call.
typedef struct {
    const void *before, *after;
    double share; // of the way from one to the other
} Interval;

// Copies the state at time 0. False when memory runs out.
bool replay_start(Replay *replay, void *context, const void *state);

// Times before 0 count as 0. Fails beyond MAX_REPLAY_STEPS.
bool replay_at(Replay *replay, void *context, double time, Interval *interval, Error *error);
void replay_destroy(Replay *replay);
