// The plain values of keys: numbers, vectors, colours, switches and words. Errors give the cause
// only; the caller knows the place.
#pragma once

#include "base/files/json.h"
#include "scene/schema/table.h"

// Any value that can be animated, as up to four numbers. A switch is 0 or 1.
typedef struct {
    float v[4];
} Value;

bool value_read(const Field *field, json_object *json, Value *value, Error *error);

// Writes the value to the field's member of `record`, in the member's own type.
void value_store(const Field *field, Value value, void *record);

// One finite number within NUMBER_LIMIT.
bool value_read_number(json_object *json, double *number, Error *error);

// What the field accepts, such as "a list of 3 numbers above 0".
void value_describe(const Field *field, Buffer *out);

// Fails with "expected <what>, not <the JSON>".
void value_mismatch(const char *expected, json_object *json, Error *error);
