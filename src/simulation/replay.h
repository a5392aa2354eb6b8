// Random access to a fixed-step simulation. Each state depends only on the previous state, so the
// checkpoints that are stored here save time and never change a result.
#pragma once

#include "scene/schema/record.h"

enum { MAX_REPLAY_STEPS = 1000000 };

// Set `spec`, `step`, `state_size` and `advance`, zero the other members, and call replay_start.
typedef struct {
    const Record *spec; // The record whose "step" key an error points at.
    double step;        // In seconds.
    size_t state_size;
    // Advances `state` in place, from step number `step` to the next step.
    void (*advance)(void *context, void *state, size_t step);

    // The states at `current_step` and at the next step, followed by the checkpoints.
    char *states;
    size_t current_step;
    size_t checkpoint_count, interval;
} Replay;

// A moment between two steps. The states are valid until the next call of replay_at.
typedef struct {
    const void *before, *after;
    double fraction; // How far the moment is from `before` to `after`, from 0 to 1.
} ReplayInterval;

// Starts from a copy of `state`, which is the state at time 0. Returns false when memory runs out.
bool replay_start(Replay *replay, void *context, const void *state);

// Finds the two states on either side of `time`. A negative time counts as 0, and a time beyond
// MAX_REPLAY_STEPS is an error.
bool replay_at(Replay *replay, void *context, double time, ReplayInterval *interval, Error *error);
void replay_destroy(Replay *replay);
