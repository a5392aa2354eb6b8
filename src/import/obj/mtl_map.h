// The options and file name that follow a map statement in an MTL file.
#pragma once

#include "asset/material/material.h"
#include "base/arena.h"
#include "import/cursor.h"

typedef struct {
    const char *name; // of the file, as written; "" for none
    size_t line;
    Sampling sampling;
    TextureChannel channel;
    float base, gain;
    float strength; // of bumps
} MtlMap;

// Reads the rest of the statement. The name goes in `arena`.
bool mtl_map_parse(MtlMap *map, Cursor *cursor, Arena *arena, Error *error);
