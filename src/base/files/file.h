// Every read and write of a file goes through here. Errors name the file.
#pragma once

#include "base/buffer.h"

// The largest file that is read: 4 GiB.
#define FILE_MAX_SIZE ((size_t)4 << 30)

bool file_exists(const char *path);
bool file_is_folder(const char *path);
bool file_is_regular(const char *path);

// Whether the name is "-" or /dev/stdout.
bool file_is_standard_output(const char *path);

// Whether both exist and are one file, by whatever names.
bool file_is_same(const char *a, const char *b);

// Reads a whole file, or standard input for "-", into an empty buffer. Frees it on failure.
bool file_read(const char *path, Buffer *contents, Error *error);

// file_read that may stop once it has three NULs in a row, which not even UTF-16 text holds.
bool file_read_while_text(const char *path, Buffer *contents, Error *error);

// file_read for what a scene or model names. It obeys --confine, and takes only ordinary files, as
// a device or a pipe might never end.
bool file_read_named(const char *path, Buffer *contents, Error *error);

// Writes a PendingFile and commits it, so `path` is either whole or as it was. Makes missing
// folders. Standard output, a device or a pipe is written in place.
bool file_write(const char *path, const void *bytes, size_t size, Error *error);

// file_write for a buffer, which may have run out of memory.
bool file_write_buffer(const char *path, const Buffer *contents, Error *error);

// Writes all the bytes to a descriptor. False, with errno set, if that fails.
bool file_write_all(int descriptor, const void *bytes, size_t size);

// A file on its way to its final name, for writers that cannot hand over all the bytes at once.
// Where the system allows, it has no name until then, so a killed process leaves nothing behind.
typedef struct {
    char *path;      // the final name, with symbolic links followed
    char *temporary; // hidden, beside `path`; NULL when unnamed or writing in place
    bool unnamed;
    int descriptor;
} PendingFile;

bool file_begin(PendingFile *file, const char *path, Error *error);

// Both release `file`. Committing gives it its final name; abandoning leaves nothing behind.
bool file_commit(PendingFile *file, Error *error);
void file_abandon(PendingFile *file);
