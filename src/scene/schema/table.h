// How scene keys are declared. A Table describes one kind of JSON object and the struct, a record,
// that it is read into. Reading, errors, --set, keyframes and the reference all work from tables.
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef enum {
    FIELD_BOOL,       // int, 0 or 1
    FIELD_INTEGER,    // int, or `count` of them
    FIELD_NUMBER,     // float, or `count` of them; a lone one may have `words[0]` stand for 0
    FIELD_COLOR,      // vec3s, linear
    FIELD_BACKGROUND, // Background
    FIELD_ENUM,       // an enum: the index into `words`
    FIELD_TEXT,       // const char *
    FIELD_FILE,       // const char *, made relative to the working folder
    FIELD_RECORD,     // a record of `table`, in place
    FIELD_OPTIONAL,   // a pointer to one, NULL when absent
    FIELD_LIST,       // RECORDS: a JSON array
    FIELD_NAMED,      // RECORDS: a JSON object whose keys are their names
    FIELD_CUSTOM,     // whatever `read` makes of it
} FieldType;

enum {
    KEY_ANIMATED = 1 << 0,  // may change over time
    KEY_POSITIVE = 1 << 1,  // above 0
    KEY_BROADCAST = 1 << 2, // one number may stand for all `count`
    KEY_NONZERO = 1 << 3,   // a direction
    KEY_REQUIRED = 1 << 4,
    KEY_SELECTS = 1 << 5, // decides the record's kind, so it is read first
    KEY_ARRAY = 1 << 6,   // RECORDS of texts or numbers: a JSON array of what the type says
    KEY_QUATERNION = 1 << 7,
    KEY_LOOSE = 1 << 8, // numbers that may also be written as a colour or a switch
};

// No number in a scene is larger, which keeps squares of lengths within a float's range.
#define NUMBER_LIMIT 1e15

#define KIND(kind) (1U << (kind))

typedef struct Table Table;
struct Reader;
struct json_object;

typedef struct {
    const char *name;
    FieldType type;
    size_t offset;
    const char *fallback; // the default, as JSON; without one the member starts as zero
    const char *meaning;  // one line for the reference
    unsigned flags;
    int count;
    double min, max;          // of each number; both 0 for no limits
    const char *const *words; // ends with NULL
    const Table *table;
    unsigned kinds;            // the KIND()s of record that take this key; 0 for all
    unsigned exclusive_groups; // keys that share a bit here exclude each other
    bool (*read)(struct Reader *reader, struct json_object *json, void *member);
    const char *accepts; // what `read` takes, for the reference
} Field;

struct Table {
    const char *name; // singular, for messages and the reference
    size_t size;
    const Field *fields; // at most 64
    size_t field_count;
    const char *shorthand; // the key that anything but a JSON object sets, if any
    const char *library;   // the top-level key whose items "extends" may name, if any
    int (*kind)(const void *record);
    const char *const *kind_names;
    bool (*validate)(const void *record, Error *error); // for rules that span keys
};

#define FIELDS(array) .fields = (array), .field_count = sizeof(array) / sizeof((array)[0])

#define RECORDS(Type)                                                                              \
    struct {                                                                                       \
        Type *items; /* NOLINT(bugprone-macro-parentheses): a type */                              \
        size_t count;                                                                              \
    }

typedef RECORDS(char) AnyRecords;

// The field with this name that a record of these kinds takes; failing that, any with the name.
const Field *table_find(const Table *table, const char *name, unsigned kinds);

bool field_applies(const Field *field, unsigned kinds);

// How many floats or ints a numeric field holds.
int field_width(const Field *field);
