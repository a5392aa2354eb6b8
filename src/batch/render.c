#include "batch/render.h"

#include "batch/clash.h"
#include "batch/crew.h"
#include "batch/crew_size.h"
#include "batch/runner.h"

typedef struct {
    Ledger *ledger;
    Order order;
} Errand;

static void tell_ledger(void *context, const News *news) {
    const Errand *errand = context;
    ledger_hear(errand->ledger, &errand->order, news);
}

static void work_alone(Ledger *ledger) {
    Runner runner = {ledger->job, .studio = {.device = ledger->job->device}};
    Errand errand = {ledger, {NO_INPUT}};
    while (schedule_next(&ledger->schedule, errand.order.input, &errand.order)) {
        ledger_begin(ledger);
        runner_obey(&runner, &errand.order, &(Courier){&errand, tell_ledger});
    }
    runner_destroy(&runner);
}

Status render_run(const RenderJob *job, const Observer *observer) {
    RenderJob prepared = *job;
    Ledger ledger;
    Error error;
    if (!job_prepare(&prepared, &error) || !clash_check_job(&prepared, &error) ||
        !ledger_open(&ledger, &prepared, observer, &error)) {
        observer->failure(observer->context, &error);
        return error.status;
    }
    const long workers = crew_size(&prepared);
    bool in_worker = false;
    Status status = workers > 1 ? crew_run(&ledger, workers, &in_worker) : STATUS_OK;
    if (!in_worker) {
        work_alone(&ledger);
        const Status first = ledger_close(&ledger);
        status = first != STATUS_OK ? first : status;
    }
    ledger_destroy(&ledger);
    return status;
}
