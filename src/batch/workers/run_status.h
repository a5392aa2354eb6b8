// Turns the news of all orders into one account of the run, for the observer.
#pragma once

#include "batch/observer.h"
#include "batch/workers/schedule.h"

typedef struct {
    const RenderJob *job;
    const Observer *observer;
    Schedule schedule;
    struct Entry *entries; // one an input
    Progress progress;     // its total is 0 until it starts
    size_t counted;        // inputs that have been loaded, and
    long frames;           // this shard's frames of them
    char title[32];
} RunStatus;

// It must stay in place until run_status_finish.
bool run_status_create(RunStatus *run_status, const RenderJob *job, const Observer *observer,
                       Error *error);

// Call it before each order is begun.
void run_status_begin_item(RunStatus *run_status);
void run_status_handle_event(RunStatus *run_status, const WorkItem *item, const WorkerEvent *event);

// The worker died, with `order` left to do. If it had the input `loaded`, it was on the first frame
// of that, which is lost; the others are given again.
void run_status_handle_worker_death(RunStatus *run_status, WorkItem item, bool loaded,
                                    const char *cause);

// Tells the summary. Returns the status of the first input that failed.
Status run_status_finish(RunStatus *run_status);
void run_status_destroy(RunStatus *run_status);
