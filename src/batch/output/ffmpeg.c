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

enum { LAST_WORDS = 800 }; // bytes of its log that an error quotes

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

// `output` is the descriptor under which the process will have the file.
static bool list_words(const Ffmpeg *ffmpeg, const char *options, int output, Strings *words) {
    // Without -xerror, it exits with 0 when the disk fills as it ends the file.
    static const char *const always[] = {"ffmpeg", "-nostdin", "-y", "-xerror", "-v", "error"};
    bool ok = true;
    for (size_t i = 0; ok && i < COUNT_OF(always); i++) {
        ok = strings_add(words, "%s", always[i]);
    }
    for (const char *at = options; ok && *at; at += strspn(at, " ")) {
        const size_t length = strcspn(at, " ");
        ok = strings_add(words, "%.*s", (int)length, at);
        at += length;
    }
    // By name and not as pipe:N, because a container's index is written by seeking back.
    return ok &&
           (ffmpeg->file.temporary ? strings_add(words, "file:%s", ffmpeg->file.temporary)
                                   : strings_add(words, "file:/proc/self/fd/%d", output)) &&
           ARRAY_PUSH(words, NULL);
}

// Returns 0 or an errno value.
static int spawn(Ffmpeg *ffmpeg, const char *options, int source) {
    // The process has no use for our end of the pipe, so that number is free for the file.
    const int moves[][2] = {{ffmpeg->file.descriptor, ffmpeg->input},
                            {source, STDIN_FILENO},
                            {ffmpeg->log, STDOUT_FILENO},
                            {ffmpeg->log, STDERR_FILENO}};
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause != 0) {
        return cause;
    }
    Strings words = {0};
    cause = list_words(ffmpeg, options, ffmpeg->input, &words) ? 0 : ENOMEM;
    for (size_t i = 0; cause == 0 && i < COUNT_OF(moves); i++) {
        cause = posix_spawn_file_actions_adddup2(&actions, moves[i][0], moves[i][1]);
    }
    if (cause == 0) {
        pid_t process = 0;
        cause = posix_spawnp(&process, "ffmpeg", &actions, NULL, words.items, environ);
        ffmpeg->process = cause == 0 ? process : 0;
    }
    posix_spawn_file_actions_destroy(&actions);
    strings_free(&words);
    return cause;
}

bool ffmpeg_start(Ffmpeg *ffmpeg, const char *options, const char *path, Error *error) {
    *ffmpeg = (Ffmpeg){.path = path, .input = -1, .log = -1};
    if (!file_begin(&ffmpeg->file, path, error)) {
        return false;
    }
    // A file and not a pipe, which would fill and stall it while nobody reads.
    ffmpeg->log = memfd_create("ffmpeg", MFD_CLOEXEC);
    int ends[2];
    int cause = 0;
    if (ffmpeg->log >= 0 && pipe2(ends, O_CLOEXEC) == 0) {
        ffmpeg->input = ends[1];
        cause = spawn(ffmpeg, options, ends[0]);
        close(ends[0]);
    } else {
        cause = errno;
    }
    if (!ffmpeg->process) {
        ffmpeg_abandon(ffmpeg);
        return FAIL(error, STATUS_OUTPUT, "%s: cannot run ffmpeg: %s", path, strerror(cause));
    }
    return true;
}

// Ends its input and waits for it. Returns its wait status, or -1 if that is not to be had.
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
    char words[LAST_WORDS + 1] = "";
    const off_t size = lseek(ffmpeg->log, 0, SEEK_END);
    const off_t start = size > LAST_WORDS ? size - LAST_WORDS : 0;
    if (pread(ffmpeg->log, words, LAST_WORDS, start) > 0) {
        char *rest = NULL;
        for (char *line = strtok_r(words, "\r\n", &rest); line;
             line = strtok_r(NULL, "\r\n", &rest)) {
            error_append(error, "\n  %s%s", start > 0 && line == words ? "..." : "", line);
        }
    }
    return false;
}

bool ffmpeg_feed(Ffmpeg *ffmpeg, const void *bytes, size_t size, Error *error) {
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
