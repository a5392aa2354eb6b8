// Decides who does what next. Workers take an input each, and when none is left, share frames.
#pragma once

#include "batch/plan/job.h"
#include "batch/workers/event.h"

#define NO_INPUT SIZE_MAX

// How far one input has got.
typedef struct {
    long earlier;
    long share;  // how many outputs fall to this shard; -1 until that is known
    long given;  // of those, in orders
    int active;  // orders that have not ended
    bool halted; // the rest will not be given
} Slot;

typedef struct {
    const RenderJob *job;
    long workers;
    Slot *slots;           // one an input
    size_t oldest, opened; // only inputs between these have work left, besides the unopened
    long outputs;          // of the opened ones, as far as known, in all shards
    ARRAY(WorkItem) returned;
    bool halted;
} Schedule;

bool schedule_create(Schedule *schedule, const RenderJob *job, Error *error);
void schedule_destroy(Schedule *schedule);

// An order for a worker that has the input `held` loaded. False if there is none for now.
bool schedule_next(Schedule *schedule, size_t held, WorkItem *item);

// Notes how many outputs an input has in all shards, unless that is known.
void schedule_count(Schedule *schedule, size_t input, long outputs);

// Every order is either ended or put back, to be given again. False when memory runs out.
void schedule_end(Schedule *schedule, size_t input, bool failed);
bool schedule_put_back(Schedule *schedule, const WorkItem *item);

// Whether all that will be done for an opened input has been.
bool schedule_is_over(const Schedule *schedule, size_t input);
