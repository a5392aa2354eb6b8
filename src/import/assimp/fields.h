// Reads the fields of a reply (reply.h) in the parent process, which trusts none of them.
#pragma once

#include "base/error.h"

#include <stddef.h>

typedef struct {
    char *bytes; // points into the reply, and may be unaligned
    size_t size;
} Field;

typedef struct {
    Field unread;
    Error *error;
} Fields;

#define MALFORMED(fields, what)                                                                    \
    FAIL((fields)->error, STATUS_INPUT, "the importer returned %s; the file may be broken", what)

bool fields_next(Fields *fields, Field *field);

// Copies a field that must have exactly this size.
bool fields_value(Fields *fields, void *value, size_t size);

// The text points into the reply.
bool fields_text(Fields *fields, const char **text);

// Whether the data, read as floats, is all finite. Small integers such as enums also pass.
bool all_finite(const void *values, size_t size);
