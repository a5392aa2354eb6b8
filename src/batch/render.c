#include "batch/render.h"

#include "batch/plan/clash.h"
#include "batch/workers/pool.h"
#include "batch/workers/pool_size.h"
#include "batch/workers/runner.h"

typedef struct {
    RunStatus *run_status;
    WorkItem item;
} LocalWork;

static void forward_event(void *context, const WorkerEvent *event) {
    const LocalWork *work = context;
    run_status_handle_event(work->run_status, &work->item, event);
}

static void work_in_this_process(RunStatus *run_status) {
    Runner runner = {run_status->job, .session = {.device = run_status->job->device.text}};
    LocalWork work = {run_status, {NO_INPUT}};
    while (schedule_next(&run_status->schedule, work.item.input, &work.item)) {
        run_status_begin_item(run_status);
        runner_execute(&runner, &work.item, &(EventSink){&work, forward_event});
    }
    runner_destroy(&runner);
}

Status render_run(const RenderJob *job, const Observer *observer) {
    RenderJob prepared = *job;
    RunStatus run_status;
    Error error;
    if (!job_prepare(&prepared, &error) || !clash_check_job(&prepared, &error) ||
        !run_status_create(&run_status, &prepared, observer, &error)) {
        observer->failure(observer->context, &error);
        return error.status;
    }
    const long workers = worker_pool_size(&prepared);
    bool in_worker = false;
    Status status = workers > 1 ? worker_pool_run(&run_status, workers, &in_worker) : STATUS_OK;
    if (!in_worker) {
        work_in_this_process(&run_status);
        const Status first = run_status_finish(&run_status);
        status = first != STATUS_OK ? first : status;
    }
    run_status_destroy(&run_status);
    return status;
}
