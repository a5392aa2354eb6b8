// A JSON Schema (draft 7) of scenes, made from their tables. It leaves out what only code can
// check. Unlike the reader, it wants keys and words in their own case, and numbers unquoted.
#pragma once

#include "base/buffer.h"

// Marks a FIELD_CUSTOM that json_schema.c has no fragment for, and so lets be anything.
#define SCHEMA_UNCHECKED "any value is let through"

// Appends it on one line.
void schema_write(Buffer *out);
