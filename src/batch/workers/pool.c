#include "batch/workers/pool.h"

#include "base/threads.h"
#include "batch/workers/runner.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

typedef struct {
    pid_t process; // 0 if there is none
    int socket;
    bool busy;
    WorkItem item; // what is left of it
    size_t held;   // the input that it has loaded
} Worker;

typedef struct {
    RunStatus *run_status;
    Worker *workers;
    struct pollfd *polls;
    size_t count;
    int to_parent; // -1 but in a worker
    size_t own;    // there, its index
    Status status;
} WorkerPool;

// Both ends are the same program, so structs go as they lie in memory.
typedef struct {
    WorkerEvent event;
    char text[PATH_MAX + 1];
} Packet;

static bool send_packet(int socket, const void *bytes, size_t size) {
    ssize_t sent;
    do {
        sent = send(socket, bytes, size, MSG_NOSIGNAL);
    } while (sent < 0 && errno == EINTR);
    return sent > 0;
}

// False once the other end has gone.
static bool receive_packet(int socket, void *bytes, size_t size) {
    ssize_t got;
    do {
        got = recv(socket, bytes, size, 0);
    } while (got < 0 && errno == EINTR);
    return got > 0;
}

static void tell_parent(void *context, const WorkerEvent *event) {
    Packet packet = {*event};
    snprintf(packet.text, sizeof packet.text, "%s", event->text ? event->text : "");
    send_packet(*(int *)context, &packet, offsetof(Packet, text) + strlen(packet.text) + 1);
}

// If a variable cannot be set, only speed suffers.
static void share_cpus(const WorkerPool *pool) {
    const size_t share = (available_cpus() + pool->count - 1 - pool->own) / pool->count;
    char number[32];
    snprintf(number, sizeof number, "%zu", share > 1 ? share : 1);
    setenv("GNOMON_THREADS", number, false);
    // With 0, llvmpipe draws on the calling thread rather than hand over to one other.
    setenv("LP_NUM_THREADS", share > 1 ? number : "0", false);
}

static void serve(WorkerPool *pool) {
    share_cpus(pool);
    const RenderJob *job = pool->run_status->job;
    Runner runner = {job, .studio = {.device = job->device}};
    const EventSink sink = {&pool->to_parent, tell_parent};
    for (WorkItem item; receive_packet(pool->to_parent, &item, sizeof item);) {
        runner_execute(&runner, &item, &sink);
    }
    runner_destroy(&runner);
    close(pool->to_parent);
}

static bool hire(WorkerPool *pool, Worker *worker) {
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
        return false;
    }
    const pid_t parent = getpid();
    const pid_t process = fork();
    if (process < 0) {
        close(ends[0]);
        close(ends[1]);
        return false;
    }
    close(ends[process > 0]);
    if (process > 0) {
        *worker = (Worker){process, ends[0], .held = NO_INPUT};
        return true;
    }
    for (size_t i = 0; i < pool->count; i++) {
        if (pool->workers[i].process) {
            close(pool->workers[i].socket);
        }
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    // The parent may have died before the signal was asked for.
    if (getppid() != parent) {
        raise(SIGKILL);
    }
    pool->to_parent = ends[1];
    pool->own = (size_t)(worker - pool->workers);
    return true;
}

// Waits for the worker to end. False, with the cause, unless it did so of its own accord.
static bool dismiss(Worker *worker, Error *cause) {
    close(worker->socket);
    int status = 0;
    while (waitpid(worker->process, &status, 0) < 0 && errno == EINTR) {
    }
    *worker = (Worker){.held = NO_INPUT};
    if (!WIFSIGNALED(status)) {
        error_set(cause, STATUS_GL, "ended with exit code %d", WEXITSTATUS(status));
    } else if (WTERMSIG(status) == SIGKILL) {
        error_set(cause, STATUS_GL, "was killed, perhaps for lack of memory; try fewer --jobs");
    } else {
        error_set(cause, STATUS_GL, "died (%s)", strsignal(WTERMSIG(status)));
    }
    return status == 0;
}

static void put_back(WorkerPool *pool, const WorkItem *item) {
    if (!schedule_put_back(&pool->run_status->schedule, item)) {
        run_status_handle_event(
            pool->run_status, item,
            &(WorkerEvent){EVENT_FAILED, STATUS_INPUT, NO_FRAME, .text = "out of memory"});
    }
}

// Gives an order to each worker that lacks one, and starts those that are not running.
static void assign(WorkerPool *pool) {
    for (Worker *worker = pool->workers; worker < pool->workers + pool->count; worker++) {
        WorkItem item;
        if (worker->busy || !schedule_next(&pool->run_status->schedule, worker->held, &item)) {
            continue;
        }
        Error ignored; // one that died while idle has lost nothing
        if (worker->process && !send_packet(worker->socket, &item, sizeof item)) {
            dismiss(worker, &ignored);
        }
        if (!worker->process) {
            if (!hire(pool, worker)) {
                put_back(pool, &item);
                continue;
            }
            if (pool->to_parent >= 0) {
                return;
            }
            send_packet(worker->socket, &item, sizeof item);
        }
        run_status_begin_item(pool->run_status);
        worker->busy = true;
        worker->item = item;
    }
}

static void hear(WorkerPool *pool, Worker *worker) {
    const WorkItem item = worker->item;
    Packet packet;
    if (!receive_packet(worker->socket, &packet, sizeof packet)) {
        const bool loaded = worker->held == item.input;
        Error cause;
        dismiss(worker, &cause);
        run_status_handle_worker_death(pool->run_status, item, loaded, cause.message);
        return;
    }
    packet.event.text = packet.text;
    const WorkerEventKind kind = packet.event.kind;
    worker->held = kind == EVENT_LOADED   ? item.input
                   : kind == EVENT_FAILED ? NO_INPUT
                                          : worker->held;
    worker->busy = kind != EVENT_DONE && kind != EVENT_FAILED;
    worker->item.from += kind == EVENT_FRAME;
    worker->item.count -= kind == EVENT_FRAME;
    run_status_handle_event(pool->run_status, &item, &packet.event);
}

// False if nobody is at work.
static bool listen_to_all(WorkerPool *pool) {
    bool any = false;
    for (size_t i = 0; i < pool->count; i++) {
        const Worker *worker = &pool->workers[i];
        pool->polls[i] = (struct pollfd){worker->busy ? worker->socket : -1, POLLIN};
        any |= worker->busy;
    }
    // If poll itself fails, waiting on each in turn is only slower.
    const bool polled = any && poll(pool->polls, pool->count, -1) > 0;
    for (size_t i = 0; i < pool->count; i++) {
        if (pool->workers[i].busy && (!polled || pool->polls[i].revents)) {
            hear(pool, &pool->workers[i]);
        }
    }
    return any;
}

static void dismiss_all(WorkerPool *pool) {
    for (size_t i = 0; i < pool->count; i++) {
        if (pool->workers[i].process) {
            shutdown(pool->workers[i].socket, SHUT_WR); // so that they tidy up side by side
        }
    }
    for (size_t i = 0; i < pool->count; i++) {
        Error error;
        if (pool->workers[i].process && !dismiss(&pool->workers[i], &error)) {
            error_prefix(&error, "a worker process that had done its work");
            pool->run_status->observer->failure(pool->run_status->observer->context, &error);
            pool->status = error.status;
        }
    }
}

Status worker_pool_run(RunStatus *run_status, long count, bool *in_worker) {
    WorkerPool pool = {run_status, calloc((size_t)count, sizeof(Worker)),
                       calloc((size_t)count, sizeof(struct pollfd)), (size_t)count,
                       .to_parent = -1};
    if (pool.workers && pool.polls) {
        run_status->schedule.workers = count;
        for (size_t i = 0; i < pool.count; i++) {
            pool.workers[i].held = NO_INPUT;
        }
        do {
            assign(&pool);
        } while (pool.to_parent < 0 && listen_to_all(&pool));
        *in_worker = pool.to_parent >= 0;
        (*in_worker ? serve : dismiss_all)(&pool);
    }
    free(pool.workers);
    free(pool.polls);
    return pool.status;
}
