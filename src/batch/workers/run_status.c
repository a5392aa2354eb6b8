#include "batch/workers/run_status.h"

#include <stdio.h>
#include <string.h>

// After so many workers have died on an input, its other frames are not tried.
enum { MOST_DEATHS = 3 };

typedef struct Entry {
    Status status;
    int deaths;
    bool opened, remarked, made;
} Entry;

bool run_status_create(RunStatus *run_status, const RenderJob *job, const Observer *observer,
                       Error *error) {
    *run_status = (RunStatus){job, observer, .entries = calloc(job->inputs->count, sizeof(Entry))};
    if (!(run_status->entries || FAIL_MEMORY(error)) ||
        !schedule_create(&run_status->schedule, job, error)) {
        run_status_destroy(run_status);
        return false;
    }
    return true;
}

void run_status_destroy(RunStatus *run_status) {
    schedule_destroy(&run_status->schedule);
    free(run_status->entries);
}

static const char *name_of(const RunStatus *run_status, size_t input) {
    const char *path = run_status->job->inputs->items[input].path;
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

typedef enum { COUNT_INPUTS, COUNT_EACH_SEQUENCE, COUNT_ALL_FRAMES } Counting;

// Workers have several inputs under way at once, and there is one line to show them on.
static Counting counting_of(const RunStatus *run_status) {
    return !frames_are_sequence(&run_status->job->frames) ? COUNT_INPUTS
           : run_status->schedule.workers == 1            ? COUNT_EACH_SEQUENCE
           : job_makes_videos(run_status->job)            ? COUNT_INPUTS
                                                          : COUNT_ALL_FRAMES;
}

static void tell_progress(RunStatus *run_status, Phase phase) {
    run_status->progress.phase = phase;
    if (run_status->progress.total > 0 && run_status->observer->progress) {
        run_status->observer->progress(run_status->observer->context, &run_status->progress);
    }
    if (phase == PHASE_FINISHED || phase == PHASE_FAILED) {
        run_status->progress = (Progress){0};
    }
}

static long inputs_in_shard(const RenderJob *job) {
    const long count = (long)job->inputs->count;
    const bool whole = job_outputs(job, frames_foreseen(&job->frames)).count == 1;
    return whole ? frames_share((Frames){0, 1, count}, job->shard, 0).count : count;
}

void run_status_begin_item(RunStatus *run_status) {
    if (counting_of(run_status) == COUNT_INPUTS && run_status->progress.total == 0 &&
        inputs_in_shard(run_status->job) > 1) {
        run_status->progress.total = inputs_in_shard(run_status->job);
        tell_progress(run_status, PHASE_STARTED);
    }
}

static void note_opened(RunStatus *run_status, size_t input, long frames) {
    const RenderJob *job = run_status->job;
    schedule_count(&run_status->schedule, input, frames);
    if (run_status->entries[input].opened) {
        return;
    }
    run_status->entries[input].opened = true;
    if (counting_of(run_status) == COUNT_INPUTS) {
        return;
    }
    Progress *progress = &run_status->progress;
    const bool started = progress->total > 0;
    const long share = job_makes_videos(job) ? frames : run_status->schedule.slots[input].share;
    const long inputs = inputs_in_shard(job);
    if (counting_of(run_status) == COUNT_EACH_SEQUENCE || inputs == 1) {
        progress->name = name_of(run_status, input);
        progress->total = share;
    } else {
        // Those not yet loaded are taken to be like the rest.
        snprintf(run_status->title, sizeof run_status->title, "%ld inputs", inputs);
        progress->name = run_status->title;
        run_status->frames += share;
        progress->total = run_status->frames * inputs / (long)++run_status->counted;
    }
    if (!started) {
        tell_progress(run_status, PHASE_STARTED);
    }
    tell_progress(run_status, PHASE_RUNNING);
}

static void advance(RunStatus *run_status, bool kept) {
    run_status->progress.done++;
    run_status->progress.kept += kept;
    tell_progress(run_status, PHASE_RUNNING);
}

static void tell_output(const RunStatus *run_status, const FileReport *output) {
    if (run_status->observer->output) {
        run_status->observer->output(run_status->observer->context, output);
    }
}

static void note_failure(RunStatus *run_status, size_t input, long frame, const Error *error) {
    Entry *entry = &run_status->entries[input];
    entry->status = entry->status == STATUS_OK ? error->status : entry->status;
    run_status->observer->failure(run_status->observer->context, error);
    tell_output(run_status, &(FileReport){run_status->job->inputs->items[input].path, NULL, frame,
                                          .error = error});
}

static void end_order(RunStatus *run_status, size_t input, bool failed) {
    schedule_end(&run_status->schedule, input, failed);
    if (!schedule_is_over(&run_status->schedule, input)) {
        return;
    }
    const Entry *entry = &run_status->entries[input];
    if (counting_of(run_status) == COUNT_INPUTS) {
        advance(run_status, entry->status == STATUS_OK && !entry->made);
    } else if (counting_of(run_status) == COUNT_EACH_SEQUENCE) {
        tell_progress(run_status, entry->status == STATUS_OK ? PHASE_FINISHED : PHASE_FAILED);
    }
}

void run_status_handle_event(RunStatus *run_status, const WorkItem *item,
                             const WorkerEvent *event) {
    Entry *entry = &run_status->entries[item->input];
    const Observer *observer = run_status->observer;
    Error error;
    switch (event->kind) {
    case EVENT_LOADED:
        note_opened(run_status, item->input, event->number);
        break;
    case EVENT_WARNING:
    case EVENT_WARNING_ONCE:
        if (event->kind == EVENT_WARNING || !entry->remarked) {
            observer->warning(observer->context, event->text);
        }
        entry->remarked |= event->kind == EVENT_WARNING_ONCE;
        break;
    case EVENT_FILE:
        entry->made |= !event->kept;
        tell_output(run_status, &(FileReport){run_status->job->inputs->items[item->input].path,
                                              event->text, event->number, event->kept});
        break;
    case EVENT_FRAME:
        if (counting_of(run_status) != COUNT_INPUTS) {
            advance(run_status, event->kept);
        }
        break;
    case EVENT_DONE:
        end_order(run_status, item->input, false);
        break;
    case EVENT_FAILED:
        // Other workers meet the same trouble.
        if (!run_status->schedule.slots[item->input].halted && !run_status->schedule.halted) {
            error_set(&error, event->status, "%s", event->text);
            note_failure(run_status, item->input, event->number, &error);
        }
        run_status->schedule.halted |= event->fatal;
        end_order(run_status, item->input, true);
        break;
    }
}

void run_status_handle_worker_death(RunStatus *run_status, WorkItem item, bool loaded,
                                    const char *cause) {
    const RenderJob *job = run_status->job;
    const bool divisible = frames_are_sequence(&job->frames) && !job_makes_videos(job);
    Error error;
    error_set(&error, STATUS_GL, "%s: the worker process %s", name_of(run_status, item.input),
              cause);
    long frame = NO_FRAME;
    if (loaded && divisible && item.count > 0 &&
        item.from < run_status->schedule.slots[item.input].share) {
        const Frames share = frames_share(frames_foreseen(&job->frames), job->shard, item.earlier);
        frame = frames_at(share, item.from++);
        item.count--;
        error_append(&error, " (frame %ld)", frame);
    }
    note_failure(run_status, item.input, frame, &error);
    if (!divisible || ++run_status->entries[item.input].deaths >= MOST_DEATHS ||
        !schedule_put_back(&run_status->schedule, &item)) {
        end_order(run_status, item.input, true);
    }
}

Status run_status_finish(RunStatus *run_status) {
    const Inputs *inputs = run_status->job->inputs;
    const Observer *observer = run_status->observer;
    Status status = STATUS_OK;
    Buffer failed = {0};
    size_t count = 0;
    for (size_t i = 0; i < inputs->count; i++) {
        if (run_status->entries[i].status != STATUS_OK) {
            status = count++ ? status : run_status->entries[i].status;
            buffer_printf(&failed, "  %s\n", name_of(run_status, i));
        }
    }
    if (status == STATUS_OK && run_status->progress.total > 0) {
        run_status->progress.total = run_status->progress.done;
    }
    tell_progress(run_status, status == STATUS_OK ? PHASE_FINISHED : PHASE_FAILED);
    if (count > 0 && inputs->count > 1 && !run_status->schedule.halted && observer->summary) {
        observer->summary(observer->context, count, (size_t)inputs_in_shard(run_status->job),
                          buffer_text(&failed));
    }
    buffer_free(&failed);
    return status;
}
