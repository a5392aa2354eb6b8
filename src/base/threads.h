// Threads. Results never depend on how many there are: where none can be started, the work is done
// on the caller's.
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

// The CPUs that this process may use, by its affinity and its control groups.
size_t available_cpus(void);

// GNOMON_THREADS if set, otherwise those.
size_t thread_count(void);

// Calls work(context, i) once for each i below count, in any order, and returns when all are done.
void parallel_for(size_t count, void (*work)(void *context, size_t index), void *context);

// One job in the background. A zeroed Task is finished.
typedef struct {
    void (*work)(void *context);
    void *context;
    pthread_t thread;
    bool running;
} Task;

// `task` must stay in place until task_wait.
void task_start(Task *task, void (*work)(void *context), void *context);
void task_wait(Task *task);
