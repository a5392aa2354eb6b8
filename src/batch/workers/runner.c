#include "batch/workers/runner.h"

#include "batch/frame_loop.h"
#include "batch/output/id_names.h"
#include "batch/plan/clash.h"

static void unload(Runner *runner) {
    session_unload(&runner->session);
    runner->input = NULL;
}

static bool load(Runner *runner, const Input *input, bool warn, const EventSink *sink,
                 Error *error) {
    const RenderJob *job = runner->job;
    unload(runner);
    if (input->problem) {
        return FAIL(error, STATUS_INPUT, "%s", input->problem);
    }
    Strings overrides = {0};
    const bool loaded = up_choice_overrides(job->up, input, job->overrides, &overrides, error) &&
                        session_load(&runner->session, input->path, &overrides, job->strict, error);
    strings_free(&overrides);
    if (!loaded) {
        return false;
    }
    const Scene *scene = api_scene_data(runner->session.scene);
    for (size_t i = 0; warn && i < scene->warnings.lines.count; i++) {
        event_send(sink, (WorkerEvent){EVENT_WARNING, .text = scene->warnings.lines.items[i]});
    }
    if (!frames_resolve(&job->frames, scene, &runner->frames, error) ||
        !frames_check_names(job_output_frames(job, runner->frames), "-o", job->output, input->path,
                            error) ||
        (outputs_have(job->outputs, OUTPUT_ID) && !id_names_check(scene, error)) ||
        !clash_check_scene(job, input, runner->frames, scene, error)) {
        return false;
    }
    runner->input = input;
    event_send(sink, (WorkerEvent){EVENT_LOADED, .number = runner->frames.count});
    return true;
}

static Frames frames_of(const Runner *runner, const WorkItem *item) {
    if (job_makes_videos(runner->job)) {
        return runner->frames;
    }
    const Frames share = frames_share(runner->frames, runner->job->shard, item->earlier_outputs);
    const long left = share.count - item->from;
    return (Frames){frames_at(share, item->from), share.step,
                    left < item->count ? left : item->count};
}

void runner_execute(Runner *runner, const WorkItem *item, const EventSink *sink) {
    const Input *input = &runner->job->inputs->items[item->input];
    Error error;
    long frame = NO_FRAME;
    if ((runner->input == input || load(runner, input, item->from == 0, sink, &error)) &&
        frame_loop_run(runner->job, input, frames_of(runner, item), &runner->session, sink, &frame,
                       &error)) {
        event_send(sink, (WorkerEvent){EVENT_DONE});
        return;
    }
    unload(runner);
    event_send(sink, (WorkerEvent){EVENT_FAILED, error.status, frame,
                                   .fatal = runner->session.unusable, .text = error.message});
}

void runner_destroy(Runner *runner) {
    session_destroy(&runner->session);
}
