#include "simulation/replay.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

// When all checkpoints are in use, every second one is dropped and the interval between them
// doubles.
enum { MAX_CHECKPOINTS = 256, FIRST_INTERVAL = 16 };

static char *checkpoint(const Replay *replay, size_t index) {
    return replay->states + (2 + index) * replay->state_size;
}

static void save_checkpoint_if_due(Replay *replay, const void *state, size_t step) {
    if (step != replay->checkpoint_count * replay->interval) {
        return;
    }
    if (replay->checkpoint_count == MAX_CHECKPOINTS) {
        replay->checkpoint_count /= 2;
        replay->interval *= 2;
        for (size_t i = 1; i < replay->checkpoint_count; i++) {
            memcpy(checkpoint(replay, i), checkpoint(replay, 2 * i), replay->state_size);
        }
    }
    memcpy(checkpoint(replay, replay->checkpoint_count++), state, replay->state_size);
}

// Makes `state`, which is the state at `step`, the current state, and computes the state after it.
static void move_to(Replay *replay, void *context, const void *state, size_t step) {
    char *next = replay->states + replay->state_size;
    memcpy(replay->states, state, replay->state_size);
    memcpy(next, replay->states, replay->state_size);
    replay->current_step = step;
    replay->advance(context, next, step);
    save_checkpoint_if_due(replay, replay->states, step);
}

bool replay_start(Replay *replay, void *context, const void *state) {
    replay->states = calloc(2 + MAX_CHECKPOINTS, replay->state_size);
    if (!replay->states) {
        return false;
    }
    replay->interval = FIRST_INTERVAL;
    move_to(replay, context, state, 0);
    return true;
}

bool replay_at(Replay *replay, void *context, double time, ReplayInterval *interval, Error *error) {
    const double steps = fmax(time, 0) / replay->step;
    if (steps > MAX_REPLAY_STEPS) {
        error_set(error, STATUS_INPUT,
                  "%.9g s is beyond the limit of %d steps, which end at %g s; take longer steps",
                  time, MAX_REPLAY_STEPS, MAX_REPLAY_STEPS * replay->step);
        record_locate_error(replay->spec, "step", error);
        return false;
    }
    const size_t step = (size_t)steps;
    const size_t wanted = step / replay->interval;
    const size_t nearest =
        wanted < replay->checkpoint_count ? wanted : replay->checkpoint_count - 1;
    if (replay->current_step > step || replay->current_step < nearest * replay->interval) {
        move_to(replay, context, checkpoint(replay, nearest), nearest * replay->interval);
    }
    const char *next = replay->states + replay->state_size;
    while (replay->current_step < step) {
        move_to(replay, context, next, replay->current_step + 1);
    }
    *interval = (ReplayInterval){replay->states, next, steps - (double)step};
    return true;
}

void replay_destroy(Replay *replay) {
    free(replay->states);
    *replay = (Replay){0};
}
