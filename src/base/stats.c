#include "base/stats.h"

#include "base/clock.h"

#include <stdatomic.h>
#include <sys/resource.h>

static long long started; // nanoseconds; 0 while disabled
static atomic_llong totals[STAT_COUNT + 1];
static _Thread_local Stat current = STAT_COUNT;
static _Thread_local long long since;

void stats_enable(void) {
    started = clock_nanoseconds();
}

bool stats_are_enabled(void) {
    return started != 0;
}

Stat stats_enter(Stat stage) {
    const Stat outer = current;
    if (started) {
        const long long time = clock_nanoseconds();
        totals[outer] += outer == STAT_COUNT ? 0 : time - since;
        since = time;
        current = stage;
    }
    return outer;
}

void stats_leave(Stat outer) {
    stats_enter(outer);
}

void stats_write(Buffer *out) {
    static const char *const names[STAT_COUNT] = {
        "context", "scene", "models",  "textures", "environment", "frame",    "shaders",
        "upload",  "rays",  "shadows", "surfaces", "finish",      "readback", "encode"};
    for (int stage = 0; stage < STAT_COUNT; stage++) {
        buffer_printf(out, "%-12s %9.1f ms\n", names[stage], (double)totals[stage] / 1e6);
    }
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
    buffer_printf(out, "%-12s %9.1f ms (stages overlap)\n%-12s %9.1f MiB\n", "total",
                  (double)(clock_nanoseconds() - started) / 1e6, "peak memory",
                  (double)usage.ru_maxrss / 1024);
}
