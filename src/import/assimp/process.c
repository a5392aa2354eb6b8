#include "import/assimp/process.h"

#include "base/clock.h"
#include "base/files/confine.h"
#include "import/assimp/reply.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define MEBIBYTE 1048576.0
#define SECONDS_VARIABLE "GNOMON_IMPORT_SECONDS"
#define MEMORY_VARIABLE "GNOMON_IMPORT_MIB"

enum { WATCH_MILLISECONDS = 20, READ_SIZE = 65536 };

typedef struct {
    double seconds, mebibytes; // the limits
    pid_t process;             // 0 once it is reaped
    int status;                // from then on
    int pipe;                  // -1 once it has ended
    ReplyHeader header;
    size_t header_size; // received so far
} Child;

static bool override_limit(const char *variable, double *limit, Error *error) {
    const char *text = getenv(variable);
    if (!text || !*text) {
        return true;
    }
    char *end;
    *limit = strtod(text, &end);
    return (!*end && *limit > 0 && *limit <= 1e9) ||
           FAIL(error, STATUS_INPUT, "%s must be a number above 0 and up to 1e9, not \"%s\"",
                variable, text);
}

static bool choose_limits(Child *child, const char *path, Error *error) {
    struct stat status;
    const double size = confine_stat(path, &status) ? (double)status.st_size / MEBIBYTE : 0;
    // Zipped formats grow tenfold, and assimp's tree of their XML tenfold again.
    child->mebibytes = floor(2048 + 200 * size);
    child->seconds = floor(60 + 5 * size);
    return override_limit(SECONDS_VARIABLE, &child->seconds, error) &&
           override_limit(MEMORY_VARIABLE, &child->mebibytes, error);
}

// The library's threads block signals, and the child must not inherit that.
static int spawn_with_signals(pid_t *process, const char *program,
                              const posix_spawn_file_actions_t *actions, char **words) {
    posix_spawnattr_t attributes;
    sigset_t none;
    sigemptyset(&none);
    int cause = posix_spawnattr_init(&attributes);
    if (cause == 0) {
        posix_spawnattr_setsigmask(&attributes, &none);
        posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK);
        cause = posix_spawnp(process, program, actions, &attributes, words, environ);
        posix_spawnattr_destroy(&attributes);
    }
    return cause;
}

// This is not a bare fork, as another thread may hold the lock of malloc or dlopen. Returns 0 or an
// errno value.
static int spawn(Child *child, const char *program, const char *path, int reply) {
    char bytes[32];
    char parent[32];
    snprintf(bytes, sizeof bytes, "%.0f", child->mebibytes * MEBIBYTE);
    snprintf(parent, sizeof parent, "%ld", (long)getpid());
    const char *command = IMPORT_COMMAND;
    const char *const words[] = {"gnomon", command, path, bytes, parent, confine_folder(), NULL};
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause != 0) {
        return cause;
    }
    cause = posix_spawn_file_actions_adddup2(&actions, reply, REPLY_DESCRIPTOR);
    for (int standard = 0; cause == 0 && standard <= STDERR_FILENO; standard++) {
        cause = posix_spawn_file_actions_addopen(&actions, standard, "/dev/null", O_RDWR, 0);
    }
    if (cause == 0) {
        cause = spawn_with_signals(&child->process, program, &actions, (char **)words);
    }
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

static bool start(Child *child, const char *path, Error *error) {
    char buffer[PATH_MAX];
    const char *program = import_find_program(buffer);
    int ends[2];
    int cause;
    if (pipe2(ends, O_CLOEXEC) == 0) {
        child->pipe = ends[0];
        cause = spawn(child, program, path, ends[1]);
        close(ends[1]);
    } else {
        cause = errno;
    }
    if (cause != 0) {
        child->process = 0;
        return FAIL(error, STATUS_INPUT, "cannot start the importer, %s: %s", program,
                    strerror(cause));
    }
    return true;
}

// The child also limits itself, but that is not possible under AddressSanitizer.
static double resident_mebibytes(pid_t process) {
    char text[128];
    snprintf(text, sizeof text, "/proc/%ld/statm", (long)process);
    const int descriptor = open(text, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        return 0;
    }
    const ssize_t size = read(descriptor, text, sizeof text - 1);
    close(descriptor);
    text[size > 0 ? size : 0] = '\0';
    return strtod(text + strcspn(text, " "), NULL) * (double)sysconf(_SC_PAGESIZE) / MEBIBYTE;
}

static bool fail_on_memory(const Child *child, Error *error) {
    return FAIL(error, STATUS_INPUT,
                "the import ran out of memory, with a limit of %g MiB; the file may be broken, or "
                "else raise " MEMORY_VARIABLE,
                child->mebibytes);
}

static bool fail_on_end(const Child *child, Error *error) {
    if (!WIFSIGNALED(child->status)) {
        return FAIL(error, STATUS_INPUT, "the importer gave no result, and exit code %d",
                    WEXITSTATUS(child->status));
    }
    const int number = WTERMSIG(child->status);
    if (number == SIGKILL) {
        return FAIL(error, STATUS_INPUT, "the importer was killed, perhaps for lack of memory");
    }
    return FAIL(error, STATUS_INPUT, "the importer crashed (%s); the file may be broken",
                strsignal(number));
}

// Takes what the pipe holds.
static bool receive(Child *child, Buffer *body, Error *error) {
    ssize_t got;
    if (child->header_size < sizeof child->header) {
        got = read(child->pipe, (char *)&child->header + child->header_size,
                   sizeof child->header - child->header_size);
        child->header_size += got > 0 ? (size_t)got : 0;
    } else if ((double)child->header.size > child->mebibytes * MEBIBYTE) {
        return fail_on_memory(child, error);
    } else {
        char bytes[READ_SIZE];
        const size_t left = child->header.size - body->size;
        got = read(child->pipe, bytes, left < sizeof bytes ? left : sizeof bytes);
        buffer_append(body, bytes, got > 0 ? (size_t)got : 0);
    }
    if (got == 0 || (got < 0 && errno != EINTR)) {
        close(child->pipe);
        child->pipe = -1;
    }
    return !body->failed || FAIL_MEMORY(error);
}

static bool await_reply(Child *child, Buffer *body, Error *error) {
    double spent = 0;
    double last = clock_seconds();
    while (child->header_size < sizeof child->header || body->size < child->header.size) {
        struct pollfd wanted = {.fd = child->pipe, .events = POLLIN};
        if (poll(&wanted, 1, WATCH_MILLISECONDS) > 0) {
            if (!receive(child, body, error)) {
                return false;
            }
        } else if (child->pipe < 0 && waitpid(child->process, &child->status, WNOHANG) != 0) {
            child->process = 0;
            return fail_on_end(child, error);
        } else if (resident_mebibytes(child->process) > child->mebibytes) {
            return fail_on_memory(child, error);
        }
        // A longer gap means that the whole job was suspended.
        const double time = clock_seconds();
        spent += fmin(time - last, 1);
        last = time;
        if (spent > child->seconds) {
            return FAIL(error, STATUS_INPUT,
                        "the import took longer than its limit of %g s; the file may be broken, or "
                        "else raise " SECONDS_VARIABLE,
                        child->seconds);
        }
    }
    return true;
}

// Once the reply is whole, there is no need to wait while the child tidies up.
static void stop(Child *child) {
    if (child->process) {
        kill(child->process, SIGKILL);
        while (waitpid(child->process, NULL, 0) < 0 && errno == EINTR) {
        }
    }
    if (child->pipe >= 0) {
        close(child->pipe);
    }
}

bool import_process_run(const char *path, Buffer *records, Error *error) {
    Child child = {.pipe = -1};
    const bool ok = choose_limits(&child, path, error) && start(&child, path, error) &&
                    await_reply(&child, records, error);
    stop(&child);
    if (!ok || child.header.kind == REPLY_MODEL) {
        return ok;
    }
    if (child.header.kind == REPLY_OUT_OF_MEMORY) {
        return fail_on_memory(&child, error);
    }
    error_set(error, STATUS_INPUT, "%s", buffer_text(records));
    replace_control_characters(error->message);
    return false;
}
