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
    pid_t process; // 0 if the worker is not running.
    int socket;
    bool busy;
    WorkItem item;       // The part of the work item that is not finished yet.
    size_t loaded_input; // The input that the worker has loaded, or NO_INPUT.
} Worker;

typedef struct {
    RunStatus *run_status;
    Worker *workers;
    struct pollfd *polls;
    size_t count;
    int parent_socket;   // In a worker, the socket to the parent. It is -1 in the parent.
    size_t worker_index; // In a worker, its own index in `workers`.
    Status status;
} WorkerPool;

// Both ends of the socket run the same executable, so structs are sent without serialisation.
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

// Returns false once the other end has closed the socket.
static bool receive_packet(int socket, void *bytes, size_t size) {
    ssize_t received;
    do {
        received = recv(socket, bytes, size, 0);
    } while (received < 0 && errno == EINTR);
    return received > 0;
}

static void send_event_to_parent(void *context, const WorkerEvent *event) {
    Packet packet = {*event};
    snprintf(packet.text, sizeof packet.text, "%s", event->text ? event->text : "");
    send_packet(*(int *)context, &packet, offsetof(Packet, text) + strlen(packet.text) + 1);
}

// Limits this worker's threads to its share of the CPUs. A failure of setenv only costs speed, so
// it is ignored.
static void limit_worker_threads(const WorkerPool *pool) {
    const size_t share = (available_cpus() + pool->count - 1 - pool->worker_index) / pool->count;
    char number[32];
    snprintf(number, sizeof number, "%zu", share > 1 ? share : 1);
    setenv("GNOMON_THREADS", number, false);
    // With 0, llvmpipe rasterises on the calling thread, which avoids a hand-over to a single
    // rasteriser thread.
    setenv("LP_NUM_THREADS", share > 1 ? number : "0", false);
}

static void worker_main(WorkerPool *pool) {
    limit_worker_threads(pool);
    const RenderJob *job = pool->run_status->job;
    Runner runner = {job, .session = {.device = job->device.text}};
    const EventSink sink = {&pool->parent_socket, send_event_to_parent};
    for (WorkItem item; receive_packet(pool->parent_socket, &item, sizeof item);) {
        runner_execute(&runner, &item, &sink);
    }
    runner_destroy(&runner);
    close(pool->parent_socket);
}

// Forks a worker. Returns true in both processes; `parent_socket` is set only in the child.
static bool start_worker(WorkerPool *pool, Worker *worker) {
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
        *worker = (Worker){process, ends[0], .loaded_input = NO_INPUT};
        return true;
    }
    for (size_t i = 0; i < pool->count; i++) {
        if (pool->workers[i].process) {
            close(pool->workers[i].socket);
        }
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    // The parent may have died before PR_SET_PDEATHSIG took effect.
    if (getppid() != parent) {
        raise(SIGKILL);
    }
    pool->parent_socket = ends[1];
    pool->worker_index = (size_t)(worker - pool->workers);
    return true;
}

// Closes the worker's socket and waits for it to exit. Returns false, and fills `cause`, unless the
// exit code is 0.
static bool stop_worker(Worker *worker, Error *cause) {
    close(worker->socket);
    int status = 0;
    while (waitpid(worker->process, &status, 0) < 0 && errno == EINTR) {
    }
    *worker = (Worker){.loaded_input = NO_INPUT};
    if (!WIFSIGNALED(status)) {
        error_set(cause, STATUS_GL, "ended with exit code %d", WEXITSTATUS(status));
    } else if (WTERMSIG(status) == SIGKILL) {
        error_set(cause, STATUS_GL, "was killed, perhaps for lack of memory; try fewer --jobs");
    } else {
        error_set(cause, STATUS_GL, "died (%s)", strsignal(WTERMSIG(status)));
    }
    return status == 0;
}

static void requeue(WorkerPool *pool, const WorkItem *item) {
    if (!schedule_requeue(&pool->run_status->schedule, item)) {
        run_status_handle_event(
            pool->run_status, item,
            &(WorkerEvent){EVENT_FAILED, STATUS_INPUT, NO_FRAME, .text = "out of memory"});
    }
}

// Gives a work item to each idle worker, starting its process if necessary.
static void assign_work(WorkerPool *pool) {
    for (Worker *worker = pool->workers; worker < pool->workers + pool->count; worker++) {
        WorkItem item;
        if (worker->busy ||
            !schedule_next(&pool->run_status->schedule, worker->loaded_input, &item)) {
            continue;
        }
        Error ignored; // No work is lost if a worker died while it was idle.
        if (worker->process && !send_packet(worker->socket, &item, sizeof item)) {
            stop_worker(worker, &ignored);
        }
        if (!worker->process) {
            if (!start_worker(pool, worker)) {
                requeue(pool, &item);
                continue;
            }
            if (pool->parent_socket >= 0) {
                return;
            }
            send_packet(worker->socket, &item, sizeof item);
        }
        run_status_begin_item(pool->run_status);
        worker->busy = true;
        worker->item = item;
    }
}

static void receive_event(WorkerPool *pool, Worker *worker) {
    const WorkItem item = worker->item;
    Packet packet;
    if (!receive_packet(worker->socket, &packet, sizeof packet)) {
        const bool loaded = worker->loaded_input == item.input;
        Error cause;
        stop_worker(worker, &cause);
        run_status_handle_worker_death(pool->run_status, item, loaded, cause.message);
        return;
    }
    packet.event.text = packet.text;
    const WorkerEventKind kind = packet.event.kind;
    worker->loaded_input = kind == EVENT_LOADED   ? item.input
                           : kind == EVENT_FAILED ? NO_INPUT
                                                  : worker->loaded_input;
    worker->busy = kind != EVENT_DONE && kind != EVENT_FAILED;
    worker->item.from += kind == EVENT_FRAME;
    worker->item.count -= kind == EVENT_FRAME;
    run_status_handle_event(pool->run_status, &item, &packet.event);
}

// Waits for events from the busy workers and handles them. Returns false if no worker is busy.
static bool poll_workers(WorkerPool *pool) {
    bool any_busy = false;
    for (size_t i = 0; i < pool->count; i++) {
        const Worker *worker = &pool->workers[i];
        pool->polls[i] = (struct pollfd){worker->busy ? worker->socket : -1, POLLIN};
        any_busy |= worker->busy;
    }
    // If poll fails, block on each worker in turn, which is slower but still correct.
    const bool polled = any_busy && poll(pool->polls, pool->count, -1) > 0;
    for (size_t i = 0; i < pool->count; i++) {
        if (pool->workers[i].busy && (!polled || pool->polls[i].revents)) {
            receive_event(pool, &pool->workers[i]);
        }
    }
    return any_busy;
}

static void stop_all_workers(WorkerPool *pool) {
    for (size_t i = 0; i < pool->count; i++) {
        if (pool->workers[i].process) {
            // Tell every worker to stop before waiting for any, so that they clean up in parallel.
            shutdown(pool->workers[i].socket, SHUT_WR);
        }
    }
    for (size_t i = 0; i < pool->count; i++) {
        Error error;
        if (pool->workers[i].process && !stop_worker(&pool->workers[i], &error)) {
            error_prefix(&error, "a worker process that had done its work");
            pool->run_status->observer->failure(pool->run_status->observer->context, &error);
            pool->status = error.status;
        }
    }
}

Status worker_pool_run(RunStatus *run_status, long count, bool *in_worker) {
    WorkerPool pool = {run_status, calloc((size_t)count, sizeof(Worker)),
                       calloc((size_t)count, sizeof(struct pollfd)), (size_t)count,
                       .parent_socket = -1};
    if (pool.workers && pool.polls) {
        run_status->schedule.workers = count;
        for (size_t i = 0; i < pool.count; i++) {
            pool.workers[i].loaded_input = NO_INPUT;
        }
        do {
            assign_work(&pool);
        } while (pool.parent_socket < 0 && poll_workers(&pool));
        *in_worker = pool.parent_socket >= 0;
        (*in_worker ? worker_main : stop_all_workers)(&pool);
    }
    free(pool.workers);
    free(pool.polls);
    return pool.status;
}
