#include "batch/crew.h"

#include "base/workers.h"
#include "batch/runner.h"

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
    Order order; // what is left of it
    size_t held; // the input that it has loaded
} Worker;

typedef struct {
    Ledger *ledger;
    Worker *workers;
    struct pollfd *polls;
    size_t count;
    int to_parent; // -1 but in a worker
    size_t own;    // there, its index
    Status status;
} Crew;

// Both ends are the same program, so structs go as they lie in memory.
typedef struct {
    News news;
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

static void tell_parent(void *context, const News *news) {
    Packet packet = {*news};
    snprintf(packet.text, sizeof packet.text, "%s", news->text ? news->text : "");
    send_packet(*(int *)context, &packet, offsetof(Packet, text) + strlen(packet.text) + 1);
}

// If a variable cannot be set, only speed suffers.
static void share_cpus(const Crew *crew) {
    const size_t share = (workers_cpus() + crew->count - 1 - crew->own) / crew->count;
    char number[32];
    snprintf(number, sizeof number, "%zu", share > 1 ? share : 1);
    setenv("GNOMON_THREADS", number, false);
    // With 0, llvmpipe draws on the calling thread rather than hand over to one other.
    setenv("LP_NUM_THREADS", share > 1 ? number : "0", false);
}

static void serve(Crew *crew) {
    share_cpus(crew);
    const RenderJob *job = crew->ledger->job;
    Runner runner = {job, .studio = {.device = job->device}};
    const Courier courier = {&crew->to_parent, tell_parent};
    for (Order order; receive_packet(crew->to_parent, &order, sizeof order);) {
        runner_obey(&runner, &order, &courier);
    }
    runner_destroy(&runner);
    close(crew->to_parent);
}

static bool hire(Crew *crew, Worker *worker) {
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
    for (size_t i = 0; i < crew->count; i++) {
        if (crew->workers[i].process) {
            close(crew->workers[i].socket);
        }
    }
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    // The parent may have died before the signal was asked for.
    if (getppid() != parent) {
        raise(SIGKILL);
    }
    crew->to_parent = ends[1];
    crew->own = (size_t)(worker - crew->workers);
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

static void put_back(Crew *crew, const Order *order) {
    if (!schedule_put_back(&crew->ledger->schedule, order)) {
        ledger_hear(crew->ledger, order,
                    &(News){NEWS_FAILED, STATUS_INPUT, NO_FRAME, .text = "out of memory"});
    }
}

// Gives an order to each worker that lacks one, and starts those that are not running.
static void assign(Crew *crew) {
    for (Worker *worker = crew->workers; worker < crew->workers + crew->count; worker++) {
        Order order;
        if (worker->busy || !schedule_next(&crew->ledger->schedule, worker->held, &order)) {
            continue;
        }
        Error ignored; // one that died while idle has lost nothing
        if (worker->process && !send_packet(worker->socket, &order, sizeof order)) {
            dismiss(worker, &ignored);
        }
        if (!worker->process) {
            if (!hire(crew, worker)) {
                put_back(crew, &order);
                continue;
            }
            if (crew->to_parent >= 0) {
                return;
            }
            send_packet(worker->socket, &order, sizeof order);
        }
        ledger_begin(crew->ledger);
        worker->busy = true;
        worker->order = order;
    }
}

static void hear(Crew *crew, Worker *worker) {
    const Order order = worker->order;
    Packet packet;
    if (!receive_packet(worker->socket, &packet, sizeof packet)) {
        const bool loaded = worker->held == order.input;
        Error cause;
        dismiss(worker, &cause);
        ledger_mourn(crew->ledger, order, loaded, cause.message);
        return;
    }
    packet.news.text = packet.text;
    const NewsKind kind = packet.news.kind;
    worker->held = kind == NEWS_OPENED   ? order.input
                   : kind == NEWS_FAILED ? NO_INPUT
                                         : worker->held;
    worker->busy = kind != NEWS_DONE && kind != NEWS_FAILED;
    worker->order.from += kind == NEWS_FRAME;
    worker->order.count -= kind == NEWS_FRAME;
    ledger_hear(crew->ledger, &order, &packet.news);
}

// False if nobody is at work.
static bool listen_to_all(Crew *crew) {
    bool any = false;
    for (size_t i = 0; i < crew->count; i++) {
        const Worker *worker = &crew->workers[i];
        crew->polls[i] = (struct pollfd){worker->busy ? worker->socket : -1, POLLIN};
        any |= worker->busy;
    }
    // If poll itself fails, waiting on each in turn is only slower.
    const bool polled = any && poll(crew->polls, crew->count, -1) > 0;
    for (size_t i = 0; i < crew->count; i++) {
        if (crew->workers[i].busy && (!polled || crew->polls[i].revents)) {
            hear(crew, &crew->workers[i]);
        }
    }
    return any;
}

static void dismiss_all(Crew *crew) {
    for (size_t i = 0; i < crew->count; i++) {
        if (crew->workers[i].process) {
            shutdown(crew->workers[i].socket, SHUT_WR); // so that they tidy up side by side
        }
    }
    for (size_t i = 0; i < crew->count; i++) {
        Error error;
        if (crew->workers[i].process && !dismiss(&crew->workers[i], &error)) {
            error_prefix(&error, "a worker process that had done its work");
            crew->ledger->observer->failure(crew->ledger->observer->context, &error);
            crew->status = error.status;
        }
    }
}

Status crew_run(Ledger *ledger, long count, bool *in_worker) {
    Crew crew = {ledger, calloc((size_t)count, sizeof(Worker)),
                 calloc((size_t)count, sizeof(struct pollfd)), (size_t)count, .to_parent = -1};
    if (crew.workers && crew.polls) {
        ledger->schedule.workers = count;
        for (size_t i = 0; i < crew.count; i++) {
            crew.workers[i].held = NO_INPUT;
        }
        do {
            assign(&crew);
        } while (crew.to_parent < 0 && listen_to_all(&crew));
        *in_worker = crew.to_parent >= 0;
        (*in_worker ? serve : dismiss_all)(&crew);
    }
    free(crew.workers);
    free(crew.polls);
    return crew.status;
}
