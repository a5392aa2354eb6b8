// What the importing process sends back: a ReplyHeader, then fields. A field is a uint64_t size and
// that many bytes. Both ends are the same program, so structs go as they lie in memory.
#pragma once

#include "asset/material/material.h"
#include "base/buffer.h"

#include <string.h>

enum { REPLY_DESCRIPTOR = 3 };

typedef enum {
    REPLY_MODEL,   // records follow
    REPLY_REFUSAL, // the cause follows, as bare text
    REPLY_OUT_OF_MEMORY,
} ReplyKind;

typedef struct {
    uint64_t kind;
    uint64_t size; // of what follows
} ReplyHeader;

// A record is a uint32_t field with its kind, and then these. It refers only to earlier records.
typedef enum {
    RECORD_WARNING,  // text
    RECORD_PICTURE,  // name, the bytes of a picture file
    RECORD_MATERIAL, // name, Surface, and for each slot a ReplyMap and a file name, which may be ""
    RECORD_PART,     // name, ReplyPart, positions, normals, UVs, colours, indices
} RecordKind;

typedef struct {
    uint32_t picture; // counted from 1 among the records, or 0 if it is not embedded
    Sampling sampling;
} ReplyMap;

typedef struct {
    uint32_t material, primitive, vertex_count, index_count;
} ReplyPart;

// An array that is absent makes an empty field.
static inline void reply_put(Buffer *reply, const void *bytes, size_t size) {
    const uint64_t length = bytes ? size : 0;
    buffer_append(reply, &length, sizeof length);
    buffer_append(reply, bytes, length);
}

static inline void reply_put_text(Buffer *reply, const char *text) {
    reply_put(reply, text, strlen(text) + 1);
}

static inline void reply_start(Buffer *reply, RecordKind kind, const char *text) {
    reply_put(reply, &(uint32_t){kind}, sizeof(uint32_t));
    reply_put_text(reply, text);
}

// Keeps a message that quotes a broken file to one line, and from steering a terminal.
static inline void blank_controls(char *text) {
    for (; *text; text++) {
        if ((unsigned char)*text < ' ' || *text == 0x7f) {
            *text = ' ';
        }
    }
}
