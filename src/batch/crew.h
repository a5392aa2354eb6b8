// Worker processes that carry out a ledger's schedule.
#pragma once

#include "batch/ledger.h"

// It forks, so there must be no other thread and no GL yet. It returns in the workers too, which
// then have nothing to report. Work is left in the schedule only if no process could be started.
// Returns the status of a failure that belongs to no input.
Status crew_run(Ledger *ledger, long count, bool *in_worker);
