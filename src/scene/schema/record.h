// The first member of every struct that a Table describes.
#pragma once

#include "base/hash.h"
#include "scene/schema/source.h"
#include "scene/schema/table.h"

typedef struct Track Track;

typedef struct {
    const Table *table;
    const Source *source;
    const char *path;
    const char *name; // its "name", or its key among named records; NULL for none
    uint64_t given;   // a bit for each field that the scene sets
    Track *tracks;    // of the fields that change over time
} Record;

bool record_has(const Record *record, const void *member);

// Whether the scene sets a member, as in GIVEN(light, target).
#define GIVEN(pointer, member) record_has(&(pointer)->record, &(pointer)->member)

// Puts the place of one of the record's keys ("" for the whole) before the error's message.
void record_blame(const Record *record, const char *key, Error *error);

#define FAIL_KEY(pointer, key, error, ...)                                                         \
    (error_set(error, STATUS_INPUT, __VA_ARGS__), record_blame(&(pointer)->record, key, error),    \
     false)

// Continues a hash over the record's numbers, switches and words.
Hash record_hash(Hash hash, const Record *record);
