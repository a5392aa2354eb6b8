#include "batch/ledger.h"

#include <stdio.h>
#include <string.h>

// After so many workers have died on an input, its other frames are not tried.
enum { MOST_DEATHS = 3 };

typedef struct Entry {
    Status status;
    int deaths;
    bool opened, remarked, made;
} Entry;

bool ledger_open(Ledger *ledger, const RenderJob *job, const Observer *observer, Error *error) {
    *ledger = (Ledger){job, observer, .entries = calloc(job->inputs->count, sizeof(Entry))};
    if (!(ledger->entries || FAIL_MEMORY(error)) ||
        !schedule_create(&ledger->schedule, job, error)) {
        ledger_destroy(ledger);
        return false;
    }
    return true;
}

void ledger_destroy(Ledger *ledger) {
    schedule_destroy(&ledger->schedule);
    free(ledger->entries);
}

static const char *name_of(const Ledger *ledger, size_t input) {
    const char *path = ledger->job->inputs->items[input].path;
    return strcmp(path, "-") == 0 ? "standard input" : path;
}

typedef enum { COUNT_INPUTS, COUNT_EACH_SEQUENCE, COUNT_ALL_FRAMES } Counting;

// Workers have several inputs under way at once, and there is one line to show them on.
static Counting counting_of(const Ledger *ledger) {
    return !frames_are_sequence(&ledger->job->frames) ? COUNT_INPUTS
           : ledger->schedule.workers == 1            ? COUNT_EACH_SEQUENCE
           : job_makes_videos(ledger->job)            ? COUNT_INPUTS
                                                      : COUNT_ALL_FRAMES;
}

static void tell_progress(Ledger *ledger, Phase phase) {
    ledger->progress.phase = phase;
    if (ledger->progress.total > 0 && ledger->observer->progress) {
        ledger->observer->progress(ledger->observer->context, &ledger->progress);
    }
    if (phase == PHASE_FINISHED || phase == PHASE_FAILED) {
        ledger->progress = (Progress){0};
    }
}

static long inputs_in_shard(const RenderJob *job) {
    const long count = (long)job->inputs->count;
    const bool whole = job_outputs(job, frames_foreseen(&job->frames)).count == 1;
    return whole ? frames_share((Frames){0, 1, count}, job->shard, 0).count : count;
}

void ledger_begin(Ledger *ledger) {
    if (counting_of(ledger) == COUNT_INPUTS && ledger->progress.total == 0 &&
        inputs_in_shard(ledger->job) > 1) {
        ledger->progress.total = inputs_in_shard(ledger->job);
        tell_progress(ledger, PHASE_STARTED);
    }
}

static void note_opened(Ledger *ledger, size_t input, long frames) {
    const RenderJob *job = ledger->job;
    schedule_count(&ledger->schedule, input, frames);
    if (ledger->entries[input].opened) {
        return;
    }
    ledger->entries[input].opened = true;
    if (counting_of(ledger) == COUNT_INPUTS) {
        return;
    }
    Progress *progress = &ledger->progress;
    const bool started = progress->total > 0;
    const long share = job_makes_videos(job) ? frames : ledger->schedule.slots[input].share;
    const long inputs = inputs_in_shard(job);
    if (counting_of(ledger) == COUNT_EACH_SEQUENCE || inputs == 1) {
        progress->name = name_of(ledger, input);
        progress->total = share;
    } else {
        // Those not yet loaded are taken to be like the rest.
        snprintf(ledger->title, sizeof ledger->title, "%ld inputs", inputs);
        progress->name = ledger->title;
        ledger->frames += share;
        progress->total = ledger->frames * inputs / (long)++ledger->counted;
    }
    if (!started) {
        tell_progress(ledger, PHASE_STARTED);
    }
    tell_progress(ledger, PHASE_RUNNING);
}

static void advance(Ledger *ledger, bool kept) {
    ledger->progress.done++;
    ledger->progress.kept += kept;
    tell_progress(ledger, PHASE_RUNNING);
}

static void tell_output(const Ledger *ledger, const Output *output) {
    if (ledger->observer->output) {
        ledger->observer->output(ledger->observer->context, output);
    }
}

static void note_failure(Ledger *ledger, size_t input, long frame, const Error *error) {
    Entry *entry = &ledger->entries[input];
    entry->status = entry->status == STATUS_OK ? error->status : entry->status;
    ledger->observer->failure(ledger->observer->context, error);
    tell_output(ledger,
                &(Output){ledger->job->inputs->items[input].path, NULL, frame, .error = error});
}

static void end_order(Ledger *ledger, size_t input, bool failed) {
    schedule_end(&ledger->schedule, input, failed);
    if (!schedule_is_over(&ledger->schedule, input)) {
        return;
    }
    const Entry *entry = &ledger->entries[input];
    if (counting_of(ledger) == COUNT_INPUTS) {
        advance(ledger, entry->status == STATUS_OK && !entry->made);
    } else if (counting_of(ledger) == COUNT_EACH_SEQUENCE) {
        tell_progress(ledger, entry->status == STATUS_OK ? PHASE_FINISHED : PHASE_FAILED);
    }
}

void ledger_hear(Ledger *ledger, const Order *order, const News *news) {
    Entry *entry = &ledger->entries[order->input];
    const Observer *observer = ledger->observer;
    Error error;
    switch (news->kind) {
    case NEWS_OPENED:
        note_opened(ledger, order->input, news->number);
        break;
    case NEWS_WARNING:
    case NEWS_REMARK:
        if (news->kind == NEWS_WARNING || !entry->remarked) {
            observer->warning(observer->context, news->text);
        }
        entry->remarked |= news->kind == NEWS_REMARK;
        break;
    case NEWS_FILE:
        entry->made |= !news->kept;
        tell_output(ledger, &(Output){ledger->job->inputs->items[order->input].path, news->text,
                                      news->number, news->kept});
        break;
    case NEWS_FRAME:
        if (counting_of(ledger) != COUNT_INPUTS) {
            advance(ledger, news->kept);
        }
        break;
    case NEWS_DONE:
        end_order(ledger, order->input, false);
        break;
    case NEWS_FAILED:
        // Other workers meet the same trouble.
        if (!ledger->schedule.slots[order->input].halted && !ledger->schedule.halted) {
            error_set(&error, news->status, "%s", news->text);
            note_failure(ledger, order->input, news->number, &error);
        }
        ledger->schedule.halted |= news->fatal;
        end_order(ledger, order->input, true);
        break;
    }
}

void ledger_mourn(Ledger *ledger, Order order, bool loaded, const char *cause) {
    const RenderJob *job = ledger->job;
    const bool divisible = frames_are_sequence(&job->frames) && !job_makes_videos(job);
    Error error;
    error_set(&error, STATUS_GL, "%s: the worker process %s", name_of(ledger, order.input), cause);
    long frame = NO_FRAME;
    if (loaded && divisible && order.count > 0 &&
        order.from < ledger->schedule.slots[order.input].share) {
        const Frames share = frames_share(frames_foreseen(&job->frames), job->shard, order.earlier);
        frame = frames_at(share, order.from++);
        order.count--;
        error_append(&error, " (frame %ld)", frame);
    }
    note_failure(ledger, order.input, frame, &error);
    if (!divisible || ++ledger->entries[order.input].deaths >= MOST_DEATHS ||
        !schedule_put_back(&ledger->schedule, &order)) {
        end_order(ledger, order.input, true);
    }
}

Status ledger_close(Ledger *ledger) {
    const Inputs *inputs = ledger->job->inputs;
    const Observer *observer = ledger->observer;
    Status status = STATUS_OK;
    Buffer failed = {0};
    size_t count = 0;
    for (size_t i = 0; i < inputs->count; i++) {
        if (ledger->entries[i].status != STATUS_OK) {
            status = count++ ? status : ledger->entries[i].status;
            buffer_printf(&failed, "  %s\n", name_of(ledger, i));
        }
    }
    if (status == STATUS_OK && ledger->progress.total > 0) {
        ledger->progress.total = ledger->progress.done;
    }
    tell_progress(ledger, status == STATUS_OK ? PHASE_FINISHED : PHASE_FAILED);
    if (count > 0 && inputs->count > 1 && !ledger->schedule.halted && observer->summary) {
        observer->summary(observer->context, count, (size_t)inputs_in_shard(ledger->job),
                          buffer_text(&failed));
    }
    buffer_free(&failed);
    return status;
}
