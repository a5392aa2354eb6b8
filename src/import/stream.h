// Reads a model file in blocks, as bytes or as lines of words, so that it is never held whole.
#pragma once

#include "import/cursor.h"

#include <stdint.h>

typedef struct {
    const char *path;
    Warnings *warnings;
    Error *error;
    bool failed;          // `error` is set, and nothing more is read
    const char *at, *end; // the bytes that are in memory and not consumed yet

    size_t line;                 // the current line's number, or 0 in binary data
    const char *word, *line_end; // the rest of the current line
    bool after_return;           // the current line ended with a carriage return

    int descriptor;
    size_t unread; // bytes that are still in the file
    char *buffer;
    size_t capacity;
    const char *warned[16]; // the formats of the warnings so far
} Stream;

// Opens a file by the rules of file_read_named, and refuses an empty one. Call stream_close even
// after a failure.
bool stream_open(Stream *stream, const char *path, Warnings *warnings, Error *error);

// Returns whether `ok` is true and the stream has not failed.
bool stream_close(Stream *stream, bool ok);

static inline size_t stream_remaining(const Stream *stream) {
    return (size_t)(stream->end - stream->at) + stream->unread;
}

bool stream_refill(Stream *stream, size_t size);

// Makes `size` bytes available at `at`, which invalidates earlier pointers and words. Returns false
// if the file has fewer, or cannot be read.
static inline bool stream_need(Stream *stream, size_t size) {
    return (size_t)(stream->end - stream->at) >= size || stream_refill(stream, size);
}

// Sets an error that starts with the file and any line, unless the stream has failed already.
void stream_set_error(Stream *stream, const char *format, ...) PRINTF_LIKE(2);
#define STREAM_FAIL(stream, ...) (stream_set_error(stream, __VA_ARGS__), false)
#define STREAM_FAIL_MEMORY(stream) STREAM_FAIL(stream, "out of memory")

// Warns once for each `format`. The stream fails if memory runs out.
void stream_warn(Stream *stream, const char *format, ...) PRINTF_LIKE(2);

// Moves to the next line, which may end with LF, CRLF or CR. Returns false at the end of the file.
bool stream_next_line(Stream *stream);

// Skips blanks, and returns whether the line has another word. A word that starts with `#` begins
// a comment.
static inline bool stream_has_word(Stream *stream) {
    const char *at = stream->word;
    while (at < stream->line_end && (unsigned char)*at <= ' ') {
        at++;
    }
    stream->word = at;
    return at < stream->line_end && *at != '#';
}

// Like stream_has_word, but moves on to later lines until there is a word.
bool stream_find_word(Stream *stream);

// Reads the line's next word, which is empty if there is none.
Word stream_word(Stream *stream);

// Reads the line's next word as a number, or fails. The number may be infinite or NaN, in the
// spelling of any C library, and may have a decimal comma.
bool stream_number(Stream *stream, double *number);

// Converts a count or an index, or fails if it is not a whole number from 0 to 2^32 - 2.
static inline bool stream_to_index(Stream *stream, double number, const char *what,
                                   uint32_t *index) {
    *index = number >= 0 && number < UINT32_MAX ? (uint32_t)number : 0;
    return *index == number || STREAM_FAIL(stream, "%.10g is not a valid %s", number, what);
}
