#include "gpu/llvmpipe/prefault.h"

#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <time.h>

enum { MOST_LOOKS = 100, PAUSE_NANOSECONDS = 1000000 };

// MADV_POPULATE_WRITE, which older headers lack and Linux before 5.14 refuses.
enum { POPULATE_WRITE = 23 };

// False if the library is not mapped yet.
static bool populate_library(void) {
    FILE *maps = fopen("/proc/self/maps", "re");
    if (!maps) {
        return true;
    }
    bool found = false;
    for (char line[512]; fgets(line, sizeof line, maps);) {
        char *first;
        char *end;
        if (strstr(line, " rw-p ") && strstr(line, "/libLLVM") &&
            sscanf(line, "%p-%p", (void **)&first, (void **)&end) == 2) {
            madvise(first, (size_t)(end - first), POPULATE_WRITE);
            found = true;
        }
    }
    fclose(maps);
    return found;
}

// The loader holds its locks until it is done, so it cannot be asked.
static void watch(void *context) {
    const Warmer *warmer = context;
    for (int i = 0; i < MOST_LOOKS && !warmer->over && !populate_library(); i++) {
        nanosleep(&(struct timespec){0, PAUSE_NANOSECONDS}, NULL);
    }
}

void warmer_start(Warmer *warmer) {
    *warmer = (Warmer){0};
    if (thread_count() > 1) {
        task_start(&warmer->task, watch, warmer);
    }
}

void warmer_stop(Warmer *warmer) {
    warmer->over = true;
    task_wait(&warmer->task);
}
