// A clock for durations, which setting the date does not move.
#pragma once

#include <time.h>

// Seconds since an arbitrary moment.
static inline double clock_seconds(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}
