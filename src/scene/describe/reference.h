// Generates the reference page of scene keys (docs/keys.md) from the key tables.
#pragma once

#include "base/buffer.h"
#include "scene/schema/table.h"

enum { MAX_TABLES = 64 };

// Lists every table reachable from a scene, starting with scene_table, and returns the count.
size_t reference_tables(const Table *tables[MAX_TABLES]);

// Appends a table's link anchor, which is its name with hyphens for spaces.
void reference_write_anchor(const Table *table, Buffer *out);

// Appends the page as Markdown.
void reference_write(Buffer *out);
