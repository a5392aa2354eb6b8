// Threads. Results never depend on how many there are. All threads that start here use the "C"
// locale and block asynchronous signals, which are then delivered to the host's own threads.
#pragma once

#include <pthread.h>
#include <stdbool.h>
#include <stddef.h>

// The number of CPUs that this process may use, by its affinity and its control groups.
size_t available_cpus(void);

// The number of threads to use: GNOMON_THREADS if it is set, and otherwise available_cpus.
size_t thread_count(void);

// Calls work(context, i) once for each i below count, in any order, and returns when all are done.
void parallel_for(size_t count, void (*work)(void *context, size_t index), void *context);

// Splits the numbers below `count` into one range for each thread, and calls `work` for each range.
// There is a further range only for each `grain` numbers, as less is not worth a thread.
void parallel_ranges(size_t count, size_t grain,
                     void (*work)(void *context, size_t first, size_t end), void *context);

// One job in the background. A zeroed Task is finished.
typedef struct {
    void (*work)(void *context);
    void *context;
    pthread_t thread;
    bool running;
} Task;

// `task` must stay in place until task_wait. If no thread can be started, task_start does the work
// on the caller's thread, and task_try_start returns false.
void task_start(Task *task, void (*work)(void *context), void *context);
bool task_try_start(Task *task, void (*work)(void *context), void *context);
void task_wait(Task *task);
