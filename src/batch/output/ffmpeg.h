// An ffmpeg child process that reads frames from a pipe and writes a video file. The file appears
// atomically, once it is complete.
#pragma once

#include "base/files/file.h"
#include "base/strings.h"

#include <sys/types.h>

typedef struct {
    const char *path; // The output path. Not owned.
    PendingFile file;
    pid_t process; // 0 once ffmpeg has exited.
    int input;     // The write end of the pipe to ffmpeg's standard input.
    int log;       // An in-memory file that collects ffmpeg's standard output and error.
} Ffmpeg;

// Checks that ffmpeg is on the PATH. If not, the error names `path` and says what to install.
bool ffmpeg_check(const char *path, Error *error);

// Starts ffmpeg. `options` holds all its arguments except the output name, separated by spaces.
// After a failure there is no need to call ffmpeg_abandon.
bool ffmpeg_start(Ffmpeg *ffmpeg, const char *options, const char *path, Error *error);

// Writes to ffmpeg's standard input. After a failure, only ffmpeg_abandon may be called.
bool ffmpeg_write(Ffmpeg *ffmpeg, const void *bytes, size_t size, Error *error);

// Both functions release `ffmpeg`. ffmpeg_finish waits for the process and moves the file into
// place; ffmpeg_abandon kills the process and discards the file.
bool ffmpeg_finish(Ffmpeg *ffmpeg, Error *error);
void ffmpeg_abandon(Ffmpeg *ffmpeg);
