// A running ffmpeg that reads from a pipe and fills a file, which is then whole or absent.
#pragma once

#include "base/files/file.h"
#include "base/strings.h"

#include <sys/types.h>

typedef struct {
    const char *path; // not owned
    PendingFile file;
    pid_t process; // 0 once it has ended
    int input;     // the pipe to it
    int log;       // what it has printed
} Ffmpeg;

// Says what to install if there is no ffmpeg to write `path` with.
bool ffmpeg_check(const char *path, Error *error);

// `options` are all its arguments but the output's name, with spaces between. On failure it leaves
// nothing to abandon.
bool ffmpeg_start(Ffmpeg *ffmpeg, const char *options, const char *path, Error *error);

// After a failure, only ffmpeg_abandon may be called.
bool ffmpeg_feed(Ffmpeg *ffmpeg, const void *bytes, size_t size, Error *error);

// Both release `ffmpeg`. Finishing waits for it, and gives the file its name.
bool ffmpeg_finish(Ffmpeg *ffmpeg, Error *error);
void ffmpeg_abandon(Ffmpeg *ffmpeg);
