// Advice for the usual mistakes in a scene: another program's word for something, a key in the
// wrong place, or a value that a neighbouring key would take. Each function that takes an error
// appends to its message.
#pragma once

#include "base/suggestion.h"
#include "scene/schema/table.h"

// Like suggestion_offer, but a candidate that means the same as the word beats any spelling.
void hints_offer(Suggestion *suggestion, const char *candidate);

// For a key that the table does not have.
void hints_explain_key(const Table *table, const char *key, Error *error);

// For a value that the field has refused. It may have nothing to add.
void hints_explain_value(const Field *field, struct json_object *json, Error *error);
