// The thread that a GL context lives on. With a thread of its own, the context never displaces one
// that the host has made current, and its renderer can be called from any thread.
#pragma once

#include "base/error.h"
#include "base/threads.h"

#include <semaphore.h>

typedef bool (*GlWork)(void *context, Error *error);

typedef struct {
    Task task;
    sem_t requested, finished;
    // The call in progress. A NULL `work` ends the thread.
    GlWork work;
    void *context;
    Error *error;
    bool result;
} GlThread;

// `thread` must stay in place until gl_thread_stop. A failure leaves nothing to stop.
bool gl_thread_start(GlThread *thread, Error *error);

// Runs `work` on the thread, waits for it, and returns its result. Fails in a forked child.
bool gl_thread_call(GlThread *thread, GlWork work, void *context, Error *error);

void gl_thread_stop(GlThread *thread);
