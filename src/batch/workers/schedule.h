// Assigns work to workers. Each worker takes an input of its own. When no new input is left, the
// workers share the frames of the unfinished inputs.
#pragma once

#include "batch/plan/job.h"
#include "batch/workers/event.h"

#define NO_INPUT SIZE_MAX

// The scheduling state of one input.
typedef struct {
    long earlier_outputs; // The number of outputs of all earlier inputs, summed over all shards.
    long share;       // The number of outputs that belong to this shard, or -1 until it is known.
    long assigned;    // How many of this shard's outputs have been handed out in work items.
    int active_items; // The number of work items that have not ended.
    bool halted;      // The input has failed, so its remaining frames will not be assigned.
} InputSchedule;

typedef struct {
    const RenderJob *job;
    long workers;
    InputSchedule *inputs; // One element for each input.
    // Inputs before `first_unfinished` are finished, and inputs from `started` on have not begun.
    size_t first_unfinished, started;
    long outputs; // The known outputs of the started inputs, summed over all shards.
    // Work items that are waiting to be assigned again.
    ARRAY(WorkItem) requeued;
    bool halted;
} Schedule;

bool schedule_create(Schedule *schedule, const RenderJob *job, Error *error);
void schedule_destroy(Schedule *schedule);

// Picks the next work item for a worker that has `loaded_input` loaded, which may be NO_INPUT.
// Returns false if no work is available at the moment.
bool schedule_next(Schedule *schedule, size_t loaded_input, WorkItem *item);

// Records an input's number of outputs over all shards, unless it is already known.
void schedule_set_output_count(Schedule *schedule, size_t input, long outputs);

// Every work item must be either ended or requeued. schedule_requeue returns false when memory runs
// out.
void schedule_end_item(Schedule *schedule, size_t input, bool failed);
bool schedule_requeue(Schedule *schedule, const WorkItem *item);

// Returns whether a started input has no work running and none left to assign.
bool schedule_input_is_finished(const Schedule *schedule, size_t input);
