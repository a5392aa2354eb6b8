#include "batch/render.h"

#include "batch/plan/clash.h"
#include "batch/workers/pool.h"
#include "batch/workers/pool_size.h"
#include "batch/workers/runner.h"

typedef struct {
    RunStatus *run_status;
    WorkItem item;
} Errand;

static void tell_ledger(void *context, const WorkerEvent *event) {
    const Errand *errand = context;
    run_status_handle_event(errand->run_status, &errand->item, event);
}

static void work_alone(RunStatus *run_status) {
    Runner runner = {run_status->job, .studio = {.device = run_status->job->device}};
    Errand errand = {run_status, {NO_INPUT}};
    while (schedule_next(&run_status->schedule, errand.item.input, &errand.item)) {
        run_status_begin_item(run_status);
        runner_execute(&runner, &errand.item, &(EventSink){&errand, tell_ledger});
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
        work_alone(&run_status);
        const Status first = run_status_finish(&run_status);
        status = first != STATUS_OK ? first : status;
    }
    run_status_destroy(&run_status);
    return status;
}
