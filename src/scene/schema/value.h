// Reads constant values: numbers, vectors, colours, booleans and enums. An error message gives only
// the cause, and the caller adds the location.
#pragma once

#include "base/files/json.h"
#include "scene/schema/table.h"

// Any value that can be animated, as up to four numbers. A boolean is 0 or 1.
typedef struct {
    float v[4];
} Value;

bool value_read(const Field *field, json_object *json, Value *value, Error *error);

// Writes the value to the field's member of `record`, in the member's own type.
void value_store(const Field *field, Value value, void *record);

// Reads one finite number whose magnitude is at most NUMBER_LIMIT.
bool value_read_number(json_object *json, double *number, Error *error);

// Appends a description of what the field accepts, such as "a list of 3 numbers above 0".
void value_describe(const Field *field, Buffer *out);

// Sets the error to "expected <expected>, not <the JSON>".
void value_mismatch(const char *expected, json_object *json, Error *error);
