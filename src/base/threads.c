#include "base/threads.h"

#include "base/c_locale.h"
#include "base/quota.h"

#include <math.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>

enum { MAX_WORKERS = 64 };

static double quota;

static void read_quota(void) {
    quota = ceil(quota_cpus(""));
}

size_t available_cpus(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, read_quota);
    cpu_set_t cpus;
    return (size_t)fmin(sched_getaffinity(0, sizeof cpus, &cpus) == 0 ? CPU_COUNT(&cpus) : 1,
                        quota);
}

size_t thread_count(void) {
    const char *setting = getenv("GNOMON_THREADS");
    const long wanted = setting ? strtol(setting, NULL, 10) : 0;
    const size_t count = wanted > 0 ? (size_t)wanted : available_cpus();
    return count < MAX_WORKERS ? count : MAX_WORKERS;
}

static void *run_task(void *argument) {
    const Task *task = argument;
    c_locale_enter();
    task->work(task->context);
    return NULL;
}

// A new thread inherits its signal mask. Faults stay unblocked, for debuggers and crash handlers.
bool task_try_start(Task *task, void (*work)(void *context), void *context) {
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, SIGSYS, SIGABRT};
    sigset_t blocked;
    sigset_t previous;
    sigfillset(&blocked);
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        sigdelset(&blocked, faults[i]);
    }
    *task = (Task){.work = work, .context = context};
    pthread_sigmask(SIG_BLOCK, &blocked, &previous);
    task->running = pthread_create(&task->thread, NULL, run_task, task) == 0;
    pthread_sigmask(SIG_SETMASK, &previous, NULL);
    return task->running;
}

void task_start(Task *task, void (*work)(void *context), void *context) {
    if (!task_try_start(task, work, context)) {
        work(context);
    }
}

void task_wait(Task *task) {
    if (task->running) {
        pthread_join(task->thread, NULL);
        task->running = false;
    }
}

typedef struct {
    void (*work)(void *context, size_t index);
    void *context;
    size_t count;
    atomic_size_t next;
} Queue;

static void drain(void *argument) {
    Queue *queue = argument;
    for (size_t i = queue->next++; i < queue->count; i = queue->next++) {
        queue->work(queue->context, i);
    }
}

void parallel_for(size_t count, void (*work)(void *context, size_t index), void *context) {
    Queue queue = {.work = work, .context = context, .count = count};
    const size_t available = thread_count();
    const size_t threads = count < available ? count : available;
    Task helpers[MAX_WORKERS];
    for (size_t i = 1; i < threads; i++) {
        task_start(&helpers[i], drain, &queue);
    }
    drain(&queue);
    for (size_t i = 1; i < threads; i++) {
        task_wait(&helpers[i]);
    }
}

typedef struct {
    void (*work)(void *context, size_t first, size_t end);
    void *context;
    size_t count, jobs;
} Ranges;

static void run_range(void *context, size_t job) {
    const Ranges *ranges = context;
    ranges->work(ranges->context, ranges->count * job / ranges->jobs,
                 ranges->count * (job + 1) / ranges->jobs);
}

void parallel_ranges(size_t count, size_t grain,
                     void (*work)(void *context, size_t first, size_t end), void *context) {
    if (count < grain) {
        work(context, 0, count);
        return;
    }
    const size_t useful = 1 + count / grain;
    Ranges ranges = {work, context, count, useful < thread_count() ? useful : thread_count()};
    parallel_for(ranges.jobs, run_range, &ranges);
}
