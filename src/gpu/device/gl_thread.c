#include "gpu/device/gl_thread.h"

#include <errno.h>
#include <stdatomic.h>
#include <unistd.h>

// The process that first started GL, or 0. A forked child inherits the driver's state but none of
// its threads, and would wait for them for ever.
static _Atomic pid_t gl_process;

static bool check_not_forked(Error *error) {
    pid_t first = 0;
    return atomic_compare_exchange_strong(&gl_process, &first, getpid()) || first == getpid() ||
           FAIL(error, STATUS_GL,
                "this process was forked from one that had created a renderer, and OpenGL does "
                "not survive a fork; fork before creating any renderer, or start a new program");
}

static void wait_for(sem_t *semaphore) {
    while (sem_wait(semaphore) != 0 && errno == EINTR) {
    }
}

static void serve(void *context) {
    GlThread *thread = context;
    for (wait_for(&thread->requested); thread->work; wait_for(&thread->requested)) {
        thread->result = thread->work(thread->context, thread->error);
        sem_post(&thread->finished);
    }
}

bool gl_thread_start(GlThread *thread, Error *error) {
    sem_init(&thread->requested, 0, 0);
    sem_init(&thread->finished, 0, 0);
    return check_not_forked(error) &&
           (task_try_start(&thread->task, serve, thread) ||
            FAIL(error, STATUS_GL,
                 "cannot start a thread for OpenGL; is there a limit on processes or memory?"));
}

bool gl_thread_call(GlThread *thread, GlWork work, void *context, Error *error) {
    if (!check_not_forked(error)) {
        return false;
    }
    thread->work = work;
    thread->context = context;
    thread->error = error;
    sem_post(&thread->requested);
    wait_for(&thread->finished);
    return thread->result;
}

void gl_thread_stop(GlThread *thread) {
    if (gl_process == getpid()) {
        thread->work = NULL;
        sem_post(&thread->requested);
        task_wait(&thread->task);
    }
    sem_destroy(&thread->requested);
    sem_destroy(&thread->finished);
}
