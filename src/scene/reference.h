// The reference page of scene keys, made from their tables.
#pragma once

#include "base/buffer.h"
#include "scene/table.h"

enum { MAX_TABLES = 64 };

// Lists every table that a scene can reach, its own first, and returns how many.
size_t reference_tables(const Table *tables[MAX_TABLES]);

// Appends it as Markdown.
void reference_write(Buffer *out);
