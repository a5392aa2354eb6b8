#include "batch/workers/schedule.h"

// A worker overlaps drawing and writing only within an order, and long orders end unevenly.
enum { LONGEST_ORDER = 32 };

bool schedule_create(Schedule *schedule, const RenderJob *job, Error *error) {
    *schedule = (Schedule){job, 1, calloc(job->inputs->count, sizeof(Slot))};
    return schedule->slots || FAIL_MEMORY(error);
}

void schedule_destroy(Schedule *schedule) {
    free(schedule->slots);
    free(schedule->returned.items);
}

void schedule_count(Schedule *schedule, size_t input, long outputs) {
    Slot *slot = &schedule->slots[input];
    if (slot->share < 0) {
        slot->share =
            frames_share((Frames){0, 1, outputs}, schedule->job->shard, slot->earlier).count;
        schedule->outputs += outputs;
    }
}

// While its length is unknown, an input is taken to have one more frame.
static long left_of(const Slot *slot) {
    return slot->halted ? 0 : slot->share < 0 ? 1 : slot->share - slot->given;
}

static bool give(Schedule *schedule, size_t input, WorkItem *item) {
    Slot *slot = &schedule->slots[input];
    const long fair = left_of(slot) / (2 * schedule->workers);
    const long count = schedule->workers == 1 ? MAX_FRAME + 1
                       : fair < 1             ? 1
                       : fair < LONGEST_ORDER ? fair
                                              : LONGEST_ORDER;
    *item = (WorkItem){input, slot->earlier, slot->given, count};
    slot->given += count;
    slot->active++;
    return true;
}

// Where the options tell each input's outputs, one that is all for other shards is not loaded, and
// one that fails to load does not shift the shares of the rest. Otherwise a shard has to wait for
// each count before it can tell its share of the next input.
static bool open_next(Schedule *schedule, WorkItem *item) {
    const RenderJob *job = schedule->job;
    const long foreseen = job_outputs(job, frames_foreseen(&job->frames)).count;
    while (schedule->opened < job->inputs->count &&
           !(job->shard.count && schedule->opened &&
             schedule->slots[schedule->opened - 1].share < 0)) {
        const size_t input = schedule->opened++;
        schedule->slots[input] = (Slot){.earlier = schedule->outputs, .share = -1};
        if (foreseen > 0) {
            schedule_count(schedule, input, foreseen);
        }
        if (left_of(&schedule->slots[input]) > 0) {
            return give(schedule, input, item);
        }
    }
    return false;
}

bool schedule_next(Schedule *schedule, size_t held, WorkItem *item) {
    if (schedule->halted) {
        return false;
    }
    if (schedule->returned.count > 0) {
        *item = schedule->returned.items[--schedule->returned.count];
        return true;
    }
    if (held != NO_INPUT && left_of(&schedule->slots[held]) > 0) {
        return give(schedule, held, item);
    }
    if (open_next(schedule, item)) {
        return true;
    }
    while (schedule->oldest < schedule->opened && schedule_is_over(schedule, schedule->oldest)) {
        schedule->oldest++;
    }
    size_t longest = NO_INPUT;
    long most = 0;
    for (size_t i = schedule->oldest; i < schedule->opened; i++) {
        if (left_of(&schedule->slots[i]) > most) {
            longest = i;
            most = left_of(&schedule->slots[i]);
        }
    }
    return longest != NO_INPUT && give(schedule, longest, item);
}

void schedule_end(Schedule *schedule, size_t input, bool failed) {
    schedule->slots[input].active--;
    if (failed) {
        schedule->slots[input].halted = true;
        schedule_count(schedule, input, 0);
    }
}

bool schedule_put_back(Schedule *schedule, const WorkItem *item) {
    return ARRAY_PUSH(&schedule->returned, *item);
}

bool schedule_is_over(const Schedule *schedule, size_t input) {
    return schedule->slots[input].active == 0 && left_of(&schedule->slots[input]) <= 0;
}
