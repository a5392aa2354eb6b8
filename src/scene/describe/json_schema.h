// Generates a JSON Schema (draft 7) for scenes from the key tables. It omits the rules that only
// code can check. It is stricter than the reader in two ways: keys and enum values must have their
// canonical letter case, and numbers must not be quoted.
#pragma once

#include "base/buffer.h"

// Marks a FIELD_CUSTOM for which json_schema.c has no fragment, so that the schema accepts any
// value.
#define SCHEMA_UNCHECKED "any value is let through"

// Appends the schema, on one line.
void schema_write(Buffer *out);
