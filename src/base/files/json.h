// JSON parsing through json-c, with the source locations that json-c does not provide.
//
// A path identifies a value by its keys and indices, as in `objects[2].material.color`.
#pragma once

#include "base/buffer.h"

#include <json-c/json.h>

enum { JSON_MAX_DEPTH = 256 };

typedef struct {
    size_t line, column; // counted from 1, columns in characters; 0 when unknown
} TextLocation;

// Parses JSON. Comments and trailing commas are allowed; duplicate keys and trailing text are not.
// Errors start with "name:line:column". The caller releases *root with json_object_put. It is NULL
// if the value is JSON's null.
bool json_parse(const char *text, const char *name, json_object **root, Error *error);

// The keys that repeat an earlier key of their object.
typedef struct {
    size_t count;
    // One of them, which points into the text and is not terminated.
    const char *key;
    int key_length;
    TextLocation location;
} JsonDuplicates;

// Like json_parse, but a key may be repeated, and its last value counts.
bool json_parse_with_duplicates(const char *text, const char *name, json_object **root,
                                JsonDuplicates *duplicates, Error *error);

// Checks that every string in valid JSON is UTF-8. Other encodings are rejected, because the code
// page cannot be detected.
bool json_check_encoding(const char *text, const char *name, Error *error);

// Returns the location in valid JSON of the value at `path`, or of its nearest ancestor if the
// value does not exist.
TextLocation json_locate(const char *text, const char *path);

// Returns whether `path` is `ancestor` or one of its descendants.
bool json_path_within(const char *path, const char *ancestor);

// Returns a member of an object, or NULL if the member is absent or null or `object` is not an
// object.
json_object *json_member(const json_object *object, const char *key);

bool json_is_number(const json_object *value);

// Returns the length of an array, or 0 for any other type.
size_t json_count(const json_object *value);

// Appends a JSON string. Bytes that are not UTF-8 become U+FFFD.
void json_write_string(Buffer *out, const char *text);

// Like json_write_string, but writes null if `text` is NULL.
void json_write_optional(Buffer *out, const char *text);

// Appends the shortest decimal that reads back as the same float, or null if it is not finite.
void json_write_float(Buffer *out, float value);
void json_write_floats(Buffer *out, const float *values, size_t count);
