#include "batch/render.h"

#include "batch/take.h"

typedef struct {
    RenderJob job;
    const Observer *observer;
    Studio studio;
    long outputs; // of the inputs so far, whichever shards they belong to
    Status status;
} Run;

// Counts an input's outputs, and returns those that fall to this shard.
static Frames claim(Run *run, Frames outputs) {
    const Frames share = frames_share(outputs, run->job.shard, run->outputs);
    run->outputs += outputs.count;
    return share;
}

// `share` is NULL if it takes the scene to know how many outputs there are.
static bool render_input(Run *run, const char *input, const Frames *share, Error *error) {
    const RenderJob *job = &run->job;
    const SceneRequest request = {.path = input,
                                  .overrides = job->overrides,
                                  .strict = job->strict,
                                  .turntable = job->frames.turntable > 0};
    Shoot shoot;
    if (!studio_open_shoot(&run->studio, &shoot, &request, error)) {
        return false;
    }
    shoot_tell_warnings(&shoot, run->observer);
    Frames frames;
    bool ok = frames_resolve(&job->frames, shoot.scene, &frames, error);
    if (ok && !job_makes_videos(job)) {
        ok = frames_check_names(frames, "-o", job->output, input, error);
        frames = share ? *share : claim(run, frames);
    }
    ok = ok && (frames.count == 0 ||
                take_run(job, input, frames, &run->studio, &shoot, run->observer, error));
    shoot_close(&shoot);
    return ok;
}

// Sequences tell of their own progress.
static void tell_of_stills(const Run *run, Phase phase, long done) {
    const Frames inputs = {0, 1, (long)run->job.inputs->count};
    const long total = frames_share(inputs, run->job.shard, 0).count;
    if (total > 1 && !frames_are_sequence(&run->job.frames) && run->observer->progress) {
        run->observer->progress(run->observer->context,
                                &(Progress){.phase = phase, .done = done, .total = total});
    }
}

static void fail(Run *run, const Error *error) {
    run->observer->failure(run->observer->context, error);
    run->status = run->status == STATUS_OK ? error->status : run->status;
}

Status render_run(const RenderJob *job, const Observer *observer) {
    Run run = {.job = *job, .observer = observer, .studio = {.device = job->device}};
    Error error;
    if (!job_prepare(&run.job, &error)) {
        fail(&run, &error);
        return run.status;
    }
    // Where the options tell each input's outputs, one that is all for other shards is not loaded,
    // and one that fails to load does not shift the shares of the rest.
    const Frames outputs =
        job_makes_videos(&run.job) ? (Frames){0, 1, 1} : frames_foreseen(&run.job.frames);
    const bool foreseen = outputs.count > 0;
    long done = 0;
    tell_of_stills(&run, PHASE_STARTED, done);
    for (size_t i = 0; i < job->inputs->count && !run.studio.unusable; i++) {
        const Frames share = claim(&run, outputs);
        if (foreseen && share.count == 0) {
            continue;
        }
        if (!render_input(&run, job->inputs->items[i], foreseen ? &share : NULL, &error)) {
            fail(&run, &error);
        }
        tell_of_stills(&run, PHASE_RUNNING, ++done);
    }
    tell_of_stills(&run, run.status == STATUS_OK ? PHASE_FINISHED : PHASE_FAILED, done);
    studio_destroy(&run.studio);
    return run.status;
}
