// Reads JSON into records, by their tables.
#pragma once

#include "base/arena.h"
#include "scene/schema/track.h"

// A record with nothing but its table's defaults in it.
typedef struct {
    const Table *table;
    const void *record;
} Blank;

typedef struct Reader {
    const Source *source;
    json_object *root;
    Arena *arena; // receives all that is read; nothing points into the JSON afterwards
    Error *error;

    Buffer path; // of the value at hand
    ARRAY(Blank) blanks;
    int extends_depth;
    const Field *animated; // whose track is being read
    const NamedValue *values;
    size_t value_count;
    double last_key_time; // over all the tracks read
} Reader;

// Fills `record`, which has the table's size, from the value at reader->path.
bool reader_read(Reader *reader, const Table *table, json_object *json, void *record);
void reader_destroy(Reader *reader);

// Extend the path, and return the size to give buffer_truncate afterwards.
size_t reader_enter_key(Reader *reader, const char *key);
size_t reader_enter_index(Reader *reader, size_t index);

// Puts the current place before the error's message.
void reader_blame(Reader *reader);

#define READER_BLAME(reader) (reader_blame(reader), false)
#define READER_FAIL(reader, ...)                                                                   \
    (error_set((reader)->error, STATUS_INPUT, __VA_ARGS__), READER_BLAME(reader))
#define READER_MISMATCH(reader, expected, json)                                                    \
    (value_mismatch(expected, json, (reader)->error), READER_BLAME(reader))

// Reads the object that stands in the place of an animated field's value. NULL on failure.
Track *track_read(Reader *reader, const Field *field, json_object *json);

// Reads the scene's "values", which must come before anything that follows them.
bool named_values_read(Reader *reader, json_object *json, void *member);
