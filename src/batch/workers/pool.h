// Worker processes that carry out a ledger's schedule.
#pragma once

#include "batch/workers/run_status.h"

// It forks, so there must be no other thread and no GL yet. It returns in the workers too, which
// then have nothing to report. Work is left in the schedule only if no process could be started.
// Returns the status of a failure that belongs to no input.
Status worker_pool_run(RunStatus *run_status, long count, bool *in_worker);
