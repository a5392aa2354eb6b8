#include "import/stream.h"

#include "base/files/confine.h"
#include "base/files/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

// Small enough that a block is still in the cache when it is parsed.
enum { BLOCK_SIZE = 256 << 10 };

bool stream_open(Stream *stream, const char *path, Warnings *warnings, Error *error) {
    *stream = (Stream){.path = path, .warnings = warnings, .error = error};
    stream->at = stream->end = stream->word = stream->line_end = "";
    // Opening a pipe would otherwise wait for a writer.
    stream->descriptor = confine_open(path, O_RDONLY | O_NONBLOCK | O_NOCTTY);
    struct stat status;
    if (stream->descriptor < 0 || fstat(stream->descriptor, &status) != 0) {
        const int cause = errno;
        stream->failed = !confine_check_errno(path, cause, error);
        return STREAM_FAIL(stream, "cannot read: %s", strerror(cause));
    }
    if (!S_ISREG(status.st_mode)) {
        return STREAM_FAIL(stream, "cannot read: it is not an ordinary file");
    }
    if ((size_t)status.st_size > FILE_MAX_SIZE) {
        return STREAM_FAIL(stream, "cannot read: the file is over the limit of 4 GiB");
    }
    stream->unread = (size_t)status.st_size;
    return stream->unread > 0 || STREAM_FAIL(stream, "the file is empty");
}

bool stream_close(Stream *stream, bool ok) {
    if (stream->descriptor >= 0) {
        close(stream->descriptor);
    }
    free(stream->buffer);
    return ok && !stream->failed;
}

// Moves the unconsumed bytes to the start of a buffer that has room for `size` bytes.
static bool make_room(Stream *stream, size_t size) {
    const size_t kept = (size_t)(stream->end - stream->at);
    char *buffer = stream->buffer;
    if (size > stream->capacity) {
        const size_t wanted = size < BLOCK_SIZE / 2 ? BLOCK_SIZE : 2 * size;
        const size_t capacity =
            wanted < stream_remaining(stream) ? wanted : stream_remaining(stream);
        buffer = malloc(capacity);
        if (!buffer) {
            return STREAM_FAIL_MEMORY(stream);
        }
        stream->capacity = capacity;
    }
    memmove(buffer, stream->at, kept);
    if (buffer != stream->buffer) {
        free(stream->buffer);
    }
    stream->at = stream->word = stream->line_end = stream->buffer = buffer;
    stream->end = buffer + kept;
    return true;
}

bool stream_refill(Stream *stream, size_t size) {
    if (stream->failed || size > stream_remaining(stream) || !make_room(stream, size)) {
        return false;
    }
    for (size_t held = (size_t)(stream->end - stream->at); held < size;) {
        const size_t room = stream->capacity - held;
        const ssize_t got = read(stream->descriptor, stream->buffer + held,
                                 room < stream->unread ? room : stream->unread);
        if (got > 0) {
            held += (size_t)got;
            stream->end += got;
            stream->unread -= (size_t)got;
        } else if (got == 0 || errno != EINTR) {
            return STREAM_FAIL(stream, "cannot read: %s",
                               got == 0 ? "the file shrank while it was read" : strerror(errno));
        }
    }
    return true;
}

static void describe(const Stream *stream, Error *out, const char *format, va_list arguments)
    __attribute__((format(printf, 3, 0)));

static void describe(const Stream *stream, Error *out, const char *format, va_list arguments) {
    char text[sizeof out->message];
    vsnprintf(text, sizeof text, format, arguments);
    if (stream->line > 0) {
        error_set(out, STATUS_INPUT, "%s:%zu: %s", stream->path, stream->line, text);
    } else {
        error_set(out, STATUS_INPUT, "%s: %s", stream->path, text);
    }
}

void stream_set_error(Stream *stream, const char *format, ...) {
    if (!stream->failed) {
        va_list arguments;
        va_start(arguments, format);
        describe(stream, stream->error, format, arguments);
        va_end(arguments);
    }
    stream->failed = true;
}

void stream_warn(Stream *stream, const char *format, ...) {
    size_t slot = 0;
    while (slot + 1 < COUNT_OF(stream->warned) && stream->warned[slot] &&
           stream->warned[slot] != format) {
        slot++;
    }
    if (stream->warned[slot] == format) {
        return;
    }
    stream->warned[slot] = format;
    Error warning;
    va_list arguments;
    va_start(arguments, format);
    describe(stream, &warning, format, arguments);
    va_end(arguments);
    if (!strings_add(&stream->warnings->lines, "%s", warning.message)) {
        stream_set_error(stream, "out of memory");
    }
}
