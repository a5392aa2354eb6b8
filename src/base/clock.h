// A clock for durations. It counts from an arbitrary moment, and setting the date does not move it.
#pragma once

#include <time.h>

static inline long long clock_nanoseconds(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

static inline double clock_seconds(void) {
    return (double)clock_nanoseconds() * 1e-9;
}
