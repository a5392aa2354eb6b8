// The reference page of scene keys, made from their tables.
#pragma once

#include "base/buffer.h"
#include "scene/schema/table.h"

enum { MAX_TABLES = 64 };

// Lists every table that a scene can reach, its own first, and returns how many.
size_t reference_tables(const Table *tables[MAX_TABLES]);

// Appends a table's name as links have it, with hyphens for spaces.
void reference_write_anchor(const Table *table, Buffer *out);

// Appends the page as Markdown.
void reference_write(Buffer *out);
