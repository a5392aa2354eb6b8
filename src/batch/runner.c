#include "batch/runner.h"

#include "batch/clash.h"
#include "batch/id_names.h"
#include "batch/take.h"

static void unload(Runner *runner) {
    shoot_close(&runner->shoot);
    runner->input = NULL;
}

static bool load(Runner *runner, const Input *input, bool warn, const Courier *courier,
                 Error *error) {
    const RenderJob *job = runner->job;
    const SceneRequest request = {.path = input->path,
                                  .overrides = job->overrides,
                                  .strict = job->strict,
                                  .turntable = job->frames.turntable > 0};
    unload(runner);
    if (input->problem) {
        return FAIL(error, STATUS_INPUT, "%s", input->problem);
    }
    if (!studio_open_shoot(&runner->studio, &runner->shoot, &request, error)) {
        return false;
    }
    const Scene *scene = runner->shoot.scene;
    for (size_t i = 0; warn && i < scene->warnings.lines.count; i++) {
        courier_tell(courier, (News){NEWS_WARNING, .text = scene->warnings.lines.items[i]});
    }
    if (!frames_resolve(&job->frames, scene, &runner->frames, error) ||
        !frames_check_names(job_outputs(job, runner->frames), "-o", job->output, input->path,
                            error) ||
        (layers_have(job->layers, LAYER_ID) && !id_names_check(scene, error)) ||
        !clash_check_scene(job, input, runner->frames, scene, error)) {
        return false;
    }
    runner->input = input;
    courier_tell(courier, (News){NEWS_OPENED, .number = runner->frames.count});
    return true;
}

static Frames frames_of(const Runner *runner, const Order *order) {
    if (job_makes_videos(runner->job)) {
        return runner->frames;
    }
    const Frames share = frames_share(runner->frames, runner->job->shard, order->earlier);
    const long left = share.count - order->from;
    return (Frames){frames_at(share, order->from), share.step,
                    left < order->count ? left : order->count};
}

void runner_obey(Runner *runner, const Order *order, const Courier *courier) {
    const Input *input = &runner->job->inputs->items[order->input];
    Error error;
    long frame = NO_FRAME;
    if ((runner->input == input || load(runner, input, order->from == 0, courier, &error)) &&
        take_run(runner->job, input, frames_of(runner, order), &runner->studio, &runner->shoot,
                 courier, &frame, &error)) {
        courier_tell(courier, (News){NEWS_DONE});
        return;
    }
    unload(runner);
    courier_tell(courier, (News){NEWS_FAILED, error.status, frame, .fatal = runner->studio.unusable,
                                 .text = error.message});
}

void runner_destroy(Runner *runner) {
    unload(runner);
    studio_destroy(&runner->studio);
}
