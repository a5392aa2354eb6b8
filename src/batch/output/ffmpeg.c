#include "batch/output/ffmpeg.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

enum { LOG_TAIL_BYTES = 800 }; // An error quotes this many bytes from the end of ffmpeg's log.

bool ffmpeg_check(const char *path, Error *error) {
    const char *folders = getenv("PATH");
    for (const char *at = folders ? folders : "/bin:/usr/bin";; at++) {
        const int length = (int)strcspn(at, ":");
        char program[PATH_MAX];
        snprintf(program, sizeof program, "%.*s%sffmpeg", length, at, length ? "/" : "");
        if (file_is_regular(program) && access(program, X_OK) == 0) {
            return true;
        }
        at += length;
        if (!*at) {
            return FAIL(error, STATUS_OUTPUT,
                        "%s: writing a video needs ffmpeg, which is not installed or not on the "
                        "PATH; run `sudo apt-get install ffmpeg`, or write PNGs with -o FOLDER/",
                        path);
        }
    }
}

// Builds ffmpeg's argument vector. `output` is the descriptor that the output file will have in the
// ffmpeg process.
static bool build_argv(const Ffmpeg *ffmpeg, const char *options, int output, Strings *argv) {
    // Without -xerror, ffmpeg exits with 0 if the disk fills up while it finalises the file.
    static const char *const fixed_arguments[] = {"ffmpeg",  "-nostdin", "-y",
                                                  "-xerror", "-v",       "error"};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(fixed_arguments); i++) {
        ok = strings_add(argv, "%s", fixed_arguments[i]);
    }
    for (const char *at = options; ok && *at; at += strspn(at, " ")) {
        const size_t length = strcspn(at, " ");
        ok = strings_add(argv, "%.*s", (int)length, at);
        at += length;
    }
    // The output is given as a file name and not as pipe:N, because ffmpeg has to seek back to
    // write the container's index.
    return ok &&
           (ffmpeg->file.temporary ? strings_add(argv, "file:%s", ffmpeg->file.temporary)
                                   : strings_add(argv, "file:/proc/self/fd/%d", output)) &&
           ARRAY_PUSH(argv, NULL);
}

// Returns 0 or an errno value.
static int spawn(Ffmpeg *ffmpeg, const char *options, int source) {
    // ffmpeg does not need the write end of the pipe, so the output file can reuse that descriptor
    // number.
    const int redirections[][2] = {{ffmpeg->file.descriptor, ffmpeg->input},
                                   {source, STDIN_FILENO},
                                   {ffmpeg->log, STDOUT_FILENO},
                                   {ffmpeg->log, STDERR_FILENO}};
    posix_spawn_file_actions_t actions;
    int error_number = posix_spawn_file_actions_init(&actions);
    if (error_number != 0) {
        return error_number;
    }
    Strings argv = {0};
    error_number = build_argv(ffmpeg, options, ffmpeg->input, &argv) ? 0 : ENOMEM;
    for (size_t i = 0; error_number == 0 && i < COUNT_OF(redirections); i++) {
        error_number =
            posix_spawn_file_actions_adddup2(&actions, redirections[i][0], redirections[i][1]);
    }
    if (error_number == 0) {
        pid_t process = 0;
        error_number = posix_spawnp(&process, "ffmpeg", &actions, NULL, argv.items, environ);
        ffmpeg->process = error_number == 0 ? process : 0;
    }
    posix_spawn_file_actions_destroy(&actions);
    strings_free(&argv);
    return error_number;
}

bool ffmpeg_start(Ffmpeg *ffmpeg, const char *options, const char *path, Error *error) {
    *ffmpeg = (Ffmpeg){.path = path, .input = -1, .log = -1};
    if (!file_begin(&ffmpeg->file, path, error)) {
        return false;
    }
    // The log is an in-memory file. A pipe would fill up and block ffmpeg, because the log is only
    // read after a failure.
    ffmpeg->log = memfd_create("ffmpeg", MFD_CLOEXEC);
    int pipe_ends[2];
    int error_number = 0;
    if (ffmpeg->log >= 0 && pipe2(pipe_ends, O_CLOEXEC) == 0) {
        ffmpeg->input = pipe_ends[1];
        error_number = spawn(ffmpeg, options, pipe_ends[0]);
        close(pipe_ends[0]);
    } else {
        error_number = errno;
    }
    if (!ffmpeg->process) {
        ffmpeg_abandon(ffmpeg);
        return FAIL(error, STATUS_OUTPUT, "%s: cannot run ffmpeg: %s", path,
                    strerror(error_number));
    }
    return true;
}

// Closes ffmpeg's input and waits for it to exit. Returns the wait status, or -1 if none is
// available.
static int reap(Ffmpeg *ffmpeg) {
    if (ffmpeg->input >= 0) {
        close(ffmpeg->input);
    }
    int status = -1;
    while (ffmpeg->process && waitpid(ffmpeg->process, &status, 0) < 0 && errno == EINTR) {
    }
    ffmpeg->input = -1;
    ffmpeg->process = 0;
    return status;
}

static bool fail_with_log(const Ffmpeg *ffmpeg, int status, Error *error) {
    error_set(error, STATUS_OUTPUT, "%s: cannot write: ffmpeg ", ffmpeg->path);
    if (WIFSIGNALED(status)) {
        error_append(error, "was ended by signal %d", WTERMSIG(status));
    } else if (WIFEXITED(status) && WEXITSTATUS(status) != 0) {
        error_append(error, "failed with exit code %d", WEXITSTATUS(status));
    } else {
        error_append(error, "stopped early");
    }
    char tail[LOG_TAIL_BYTES + 1] = "";
    const off_t size = lseek(ffmpeg->log, 0, SEEK_END);
    const off_t start = size > LOG_TAIL_BYTES ? size - LOG_TAIL_BYTES : 0;
    if (pread(ffmpeg->log, tail, LOG_TAIL_BYTES, start) > 0) {
        char *rest = NULL;
        for (char *line = strtok_r(tail, "\r\n", &rest); line;
             line = strtok_r(NULL, "\r\n", &rest)) {
            error_append(error, "\n  %s%s", start > 0 && line == tail ? "..." : "", line);
        }
    }
    return false;
}

bool ffmpeg_write(Ffmpeg *ffmpeg, const void *bytes, size_t size, Error *error) {
    return file_write_all(ffmpeg->input, bytes, size) || fail_with_log(ffmpeg, reap(ffmpeg), error);
}

bool ffmpeg_finish(Ffmpeg *ffmpeg, Error *error) {
    const int status = reap(ffmpeg);
    const bool ok =
        status == 0 ? file_commit(&ffmpeg->file, error) : fail_with_log(ffmpeg, status, error);
    ffmpeg_abandon(ffmpeg);
    return ok;
}

void ffmpeg_abandon(Ffmpeg *ffmpeg) {
    if (ffmpeg->process) {
        kill(ffmpeg->process, SIGKILL);
    }
    reap(ffmpeg);
    if (ffmpeg->log >= 0) {
        close(ffmpeg->log);
    }
    ffmpeg->log = -1;
    file_abandon(&ffmpeg->file);
}
