// A growable buffer of bytes or text. A zeroed Buffer is empty.
//
// Running out of memory sets `failed` and makes later appends do nothing, so the caller only needs
// to check once, at the end. The data is always followed by a NUL that `size` does not count.
#pragma once

#include "base/error.h"

#include <stddef.h>

typedef struct {
    char *data;
    size_t size, capacity;
    bool failed;
} Buffer;

// Makes room for `extra` more bytes and the NUL.
bool buffer_reserve(Buffer *buffer, size_t extra);
void buffer_append(Buffer *buffer, const void *bytes, size_t size);
void buffer_append_text(Buffer *buffer, const char *text);
void buffer_printf(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2);
void buffer_truncate(Buffer *buffer, size_t size);

// Returns the contents as a string, which is "" for an empty buffer.
const char *buffer_text(const Buffer *buffer);

// Transfers ownership of the text to the caller, who must free it, and empties the buffer. Returns
// NULL if the buffer has run out of memory.
char *buffer_take(Buffer *buffer);
void buffer_free(Buffer *buffer);
