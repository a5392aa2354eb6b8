// JSON through json-c, with what json-c leaves out: where in the text something stands.
//
// A path names a value by its keys and indices, as in `objects[2].material.color`.
#pragma once

#include "base/buffer.h"

#include <json-c/json.h>

enum { JSON_MAX_DEPTH = 256 };

typedef struct {
    size_t line, column; // from 1, in characters; 0 when unknown
} TextPlace;

// Comments and trailing commas are allowed; duplicate keys and text after the end are not. Errors
// start with "name:line:column". The caller puts *root, which is NULL for JSON's null.
bool json_parse(const char *text, const char *name, json_object **root, Error *error);

// Refuses valid JSON with a string that is not UTF-8, as there is no telling which code page it is
// in.
bool json_check_encoding(const char *text, const char *name, Error *error);

// Where the value with this path stands in valid JSON, or else its nearest ancestor.
TextPlace json_locate(const char *text, const char *path);

// Whether `path` is `ancestor` or leads into it.
bool json_path_within(const char *path, const char *ancestor);

// A member of an object; NULL if it is absent or null, or `object` is no object.
json_object *json_member(const json_object *object, const char *key);

bool json_is_number(const json_object *value);

// The number of items of an array; 0 for anything else.
size_t json_count(const json_object *value);

// Appends a JSON string. Bytes that are not UTF-8 become U+FFFD.
void json_write_string(Buffer *out, const char *text);

// The same, but null for NULL.
void json_write_optional(Buffer *out, const char *text);

// Appends the shortest digits that read back as the same float; null if it is not finite.
void json_write_float(Buffer *out, float value);
void json_write_floats(Buffer *out, const float *values, size_t count);
